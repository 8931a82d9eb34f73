#include "impdump/fan_out.h"

#include "imp/stream.h"
#include "impdump/crew.h"
#include "lib/cli/output.h"

enum {
    BATCH_OCTETS = 1 << 17,
    UNIT_OCTETS = 256,    /* that a unit is counted as, beside its data */
    LARGEST_BAG = 1 << 19 /* a larger one would multiply the memory by the threads */
};

typedef struct batch {
    GArray *units;   /* each has the size of its data, but no pointer */
    GString *octets; /* their data, one after another */
    size_t weight;
    showing shown; /* without a decoder until the batch is first handed in */
    held_output printed;
} batch;

struct fan_out {
    showing *shown;
    crew *workers;
};

static void show_batch(const batch *b, showing *shown)
{
    size_t offset = 0;

    for (guint i = 0; i < b->units->len; i++) {
        unit found = g_array_index(b->units, unit, i);

        found.data = octets_of(b->octets->str + offset, found.data.size);
        offset += found.data.size;
        imp_finding_report_to(found.finding, shown->decoder);
        showing_print(shown, &found);
    }
}

static void empty_batch(batch *b)
{
    for (guint i = 0; i < b->units->len; i++)
        elem_finding_free(g_array_index(b->units, unit, i).finding);
    g_array_set_size(b->units, 0);
    g_string_truncate(b->octets, 0);
    b->weight = 0;
}

static void work(void *slot, void *context)
{
    batch *b = slot;

    (void)context;
    output_hold(&b->printed);
    show_batch(b, &b->shown);
    output_hold(NULL);
}

static void collect(void *slot, void *context)
{
    batch *b = slot;
    showing *shown = ((fan_out *)context)->shown;

    if (!output_release(&b->printed))
        show_batch(b, shown);
    shown->has_fault |= b->shown.has_fault;
    empty_batch(b);
}

static void clear(void *slot)
{
    batch *b = slot;

    if (b->shown.decoder != NULL)
        showing_clear_copy(&b->shown);
    buffer_free(b->printed.text);
    buffer_free(b->octets);
    g_array_unref(b->units);
}

fan_out *fan_out_new(showing *shown, unsigned threads)
{
    static const crew_job job = {sizeof(batch), work, collect, clear};

    if (threads < 2 || !showing_can_be_copied(shown))
        return NULL;

    fan_out *self = g_new(fan_out, 1);

    *self = (fan_out){shown, crew_new(&job, threads, self)};
    return self;
}

static batch *present_batch(const fan_out *self)
{
    batch *b = crew_slot(self->workers);

    if (b->units == NULL) {
        b->units = g_array_new(FALSE, FALSE, sizeof(unit));
        b->octets = g_string_new(NULL);
    }
    return b;
}

/* A batch that is not full is not worth waking a worker for. */
static void catch_up(const fan_out *self)
{
    batch *b = present_batch(self);

    crew_wait(self->workers);
    show_batch(b, self->shown);
    empty_batch(b);
}

void fan_out_take(fan_out *self, const unit *found)
{
    unit kept = *found;
    size_t size = imp_finding_detach(found->finding, LARGEST_BAG, &kept.data);

    if (size == SIZE_MAX) {
        catch_up(self);
        showing_take(self->shown, found);
        return;
    }

    batch *b = present_batch(self);

    append_octets(b->octets, kept.data);
    kept.data.data = NULL;
    g_array_append_val(b->units, kept);
    b->weight += UNIT_OCTETS + size;
    if (b->weight < BATCH_OCTETS)
        return;
    if (b->shown.decoder == NULL)
        showing_copy(&b->shown, self->shown);
    crew_hand_in(self->workers);
}

void fan_out_finish(fan_out *self)
{
    catch_up(self);
    crew_free(self->workers);
    g_free(self);
}
