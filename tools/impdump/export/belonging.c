#include "impdump/export/belonging.h"

/* The marks of a transfer, a transaction, a unit, a frame or a connection. */
enum {
    WANTED = 1,
    UNWANTED = 2
};

typedef struct unit_claim {
    uint32_t unit;
    claim what;
} unit_claim;

typedef struct carrier {
    uint32_t unit;
    uint32_t frame;
} carrier;

static GArray *marks_new(void)
{
    return g_array_new(FALSE, TRUE, 1);
}

static unsigned marks_at(const GArray *marks, uint32_t index)
{
    return index < marks->len ? g_array_index(marks, uint8_t, index) : 0;
}

static void mark(GArray *marks, uint32_t index, unsigned added)
{
    g_array_set_size(marks, MAX(marks->len, index + 1));
    g_array_index(marks, uint8_t, index) |= (uint8_t)added;
}

void belonging_init(belonging *self)
{
    *self = (belonging){.transfers = marks_new(),
                        .transactions = marks_new(),
                        .claims = g_array_new(FALSE, FALSE, sizeof(unit_claim)),
                        .carriers = g_array_new(FALSE, FALSE, sizeof(carrier)),
                        .frames = marks_new()};
}

void belonging_clear(belonging *self)
{
    g_array_unref(self->transfers);
    g_array_unref(self->transactions);
    g_array_unref(self->claims);
    g_array_unref(self->carriers);
    g_array_unref(self->frames);
}

void belonging_add(belonging *self, claim part)
{
    g_array_append_vals(self->claims, (&(unit_claim){self->unit, part}), 1);
}

void belonging_add_message(belonging *self, claim message)
{
    if (message.about.transfer != 0)
        mark(self->transfers, message.about.transfer, message.is_chosen ? WANTED : UNWANTED);
    if (message.about.transaction != 0)
        mark(self->transactions, message.about.transaction, message.is_chosen ? WANTED : UNWANTED);
    belonging_add(self, message);
}

void belonging_end_unit(belonging *self, const uint32_t *frames, size_t count)
{
    for (size_t i = 0; i < count; i++)
        g_array_append_vals(self->carriers, (&(carrier){self->unit, frames[i]}), 1);
    self->unit++;
}

bool belonging_wants(const belonging *self, claim part)
{
    unsigned marks = marks_at(self->transfers, part.about.transfer) |
                     marks_at(self->transactions, part.about.transaction);

    return marks != 0 ? (marks & WANTED) != 0 : part.is_chosen;
}

bool belonging_wants_frame(const belonging *self, uint32_t frame)
{
    return (marks_at(self->frames, frame) & WANTED) != 0;
}

static void mark_carriers(const belonging *self)
{
    GArray *units = marks_new();

    for (guint i = 0; i < self->claims->len; i++) {
        const unit_claim *one = &g_array_index(self->claims, unit_claim, i);

        mark(units, one->unit, belonging_wants(self, one->what) ? WANTED : UNWANTED);
    }
    for (guint i = 0; i < self->carriers->len; i++) {
        const carrier *one = &g_array_index(self->carriers, carrier, i);

        mark(self->frames, one->frame, marks_at(units, one->unit));
    }
    g_array_unref(units);
}

/* A connection that has only wanted messages is kept whole, with its handshake and its replies. */
static void mark_connections(const belonging *self, const GArray *segments)
{
    GHashTable *connections = g_hash_table_new(g_int64_hash, g_int64_equal);

    for (guint i = 0; i < segments->len; i++) {
        segment_link *one = &g_array_index(segments, segment_link, i);
        unsigned marks = GPOINTER_TO_UINT(g_hash_table_lookup(connections, &one->connection));

        g_hash_table_insert(connections, &one->connection,
                            GUINT_TO_POINTER(marks | marks_at(self->frames, one->frame)));
    }
    for (guint i = 0; i < segments->len; i++) {
        const segment_link *one = &g_array_index(segments, segment_link, i);

        if (GPOINTER_TO_UINT(g_hash_table_lookup(connections, &one->connection)) == WANTED)
            mark(self->frames, one->frame, WANTED);
    }
    g_hash_table_destroy(connections);
}

uint64_t belonging_settle(belonging *self, const provenance *origins)
{
    uint64_t shared = 0;

    mark_carriers(self);
    mark_connections(self, origins->segments);
    /* Backwards, since in a tunnel a fragment may itself have come in fragments. */
    for (guint i = origins->fragments->len; i-- > 0;) {
        const fragment_link *one = &g_array_index(origins->fragments, fragment_link, i);

        mark(self->frames, one->frame, marks_at(self->frames, one->completing));
    }
    for (guint i = 0; i < self->frames->len; i++)
        shared += marks_at(self->frames, i) == (WANTED | UNWANTED);
    return shared;
}
