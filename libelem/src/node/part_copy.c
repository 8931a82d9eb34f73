#include "node/part_copy.h"

#include "element/writer.h"
#include "imp/expand.h"

#define DAMAGED "it is damaged, or nested deeper than the limit"
#define DANGLING "it has a reference to nothing"
#define LOOPING "it has a loop of references that is not inside one document"
#define TOO_LARGE "what it refers to exceeds the size limit"

enum {
    TAGS = UINT16_MAX + 1
};

typedef struct known_document {
    GBytes *copy;
    const char *fault;
} known_document;

/* Data that references lead to. */
typedef struct target {
    size_t uses;
    size_t tag; /* + 1, once it has been written with one */
} target;

static void free_known(gpointer known)
{
    g_bytes_unref(((known_document *)known)->copy);
    g_free(known);
}

part_copier part_copier_new(const imp_bag *bag)
{
    const uint64_t *limits = bag->out->limits;

    return (part_copier){.bag = bag,
                         .documents = g_hash_table_new_full(NULL, NULL, NULL, free_known),
                         .levels = g_new(elem_level, (size_t)limits[ELEM_OPTION_MAX_DEPTH]),
                         .reading_room = limits[ELEM_OPTION_MAX_SIZE],
                         .writing_room = limits[ELEM_OPTION_MAX_SIZE]};
}

void part_copier_clear(const part_copier *self)
{
    g_hash_table_destroy(self->documents);
    g_free(self->levels);
}

static bool fail(part_copier *self, const char *fault)
{
    self->fault = fault;
    return false;
}

static bool holds(span outer, size_t offset)
{
    return offset >= outer.offset && offset < span_end(outer);
}

/* Whether octets are one sound element, which can stand as a part within the depth limit. */
static bool is_intact(const part_copier *self, elem_octets data)
{
    uint32_t limit = (uint32_t)self->bag->out->limits[ELEM_OPTION_MAX_DEPTH];
    size_t outermost = 0;
    elem_cursor cursor;
    elem_element element;
    elem_status status;

    elem_cursor_init(&cursor, data, self->levels, limit - MIN(limit, self->bag->message_depth + 1));
    while ((status = elem_cursor_next(&cursor, &element)) == ELEM_OK)
        outermost += element.depth == 0 && is_member(status, &element);
    return status == ELEM_END && outermost == 1;
}

/* Whether the elements at `at` are sound. Unless they are free, they use up reading room. */
static bool admit(part_copier *self, span at, bool is_free)
{
    if (!is_free && at.length > self->reading_room)
        return fail(self, TOO_LARGE);
    self->reading_room -= is_free ? 0 : at.length;
    return !self->bag->unsound || is_intact(self, octets_at(self->bag->data, at)) ||
           fail(self, DAMAGED);
}

/* Finds the next reference in `rest`, and moves on. It is NULL if the index has passed it over. */
static bool next_ref(const imp_bag *bag, span *rest, const imp_ref **ref)
{
    elem_element element;

    while (rest->length > 0 && (bag->refs != NULL || bag->unsound)) {
        element_read(bag->data, rest->offset, &element);
        *rest = span_between(rest->offset + element.size, span_end(*rest));
        if (element.code == ELEM_S_REF) {
            *ref = imp_ref_at(bag, element.offset);
            return true;
        }
    }
    return false;
}

static const imp_tag *tag_of(const imp_bag *bag, const imp_ref *ref)
{
    return ref != NULL && ref->tag != NO_INDEX ? imp_tag_number(bag, ref->tag) : NULL;
}

static span span_at(const imp_bag *bag, size_t offset)
{
    imp_value value = imp_value_at(bag, offset);

    return value_span(&value);
}

/*
 * Checks all that can be reached from `at`, each piece once, and counts its uses in `targets`.
 * Only the data in `document`, which may be empty, may refer to itself.
 */
static bool survey(part_copier *self, span at, span document, GHashTable *targets)
{
    GArray *pending = g_array_new(FALSE, FALSE, sizeof(span));
    bool sound = true;
    const imp_ref *ref;

    g_array_append_val(pending, at);
    for (guint i = 0; sound && i < pending->len; i++) {
        for (span rest = g_array_index(pending, span, i);
             sound && next_ref(self->bag, &rest, &ref);) {
            const imp_tag *tag = tag_of(self->bag, ref);

            if (tag == NULL || tag->target == NO_INDEX) {
                sound = fail(self, DANGLING);
                break;
            }

            bool is_inside = holds(document, tag->target);
            target *known = g_hash_table_lookup(targets, GUINT_TO_POINTER(tag->target));

            if (ref->loop && !is_inside)
                sound = fail(self, LOOPING);
            if (known == NULL)
                g_hash_table_insert(targets, GUINT_TO_POINTER(tag->target),
                                    known = g_new0(target, 1));
            if (sound && known->uses++ == 0 && !is_inside) {
                span piece = span_at(self->bag, tag->target);

                sound = admit(self, piece, false);
                g_array_append_val(pending, piece);
            }
        }
    }
    g_array_unref(pending);
    return sound;
}

/* Whether the references at `at` stand for so little that it is worth beginning to expand them. */
static bool may_fit(const part_copier *self, span at)
{
    uint64_t room = self->writing_room;
    const imp_ref *ref;

    while (next_ref(self->bag, &at, &ref)) {
        uint64_t size = imp_tag_number(self->bag, ref->tag)->bulk.size;

        if (size > room)
            return false;
        room -= size;
    }
    return true;
}

bool part_copy_expanded(part_copier *self, elem_writer *writer, const imp_value *value)
{
    span at = value_span(value);
    bool is_own = holds(self->message, at.offset);

    if (!value->readable)
        return fail(self, DAMAGED);
    if (!admit(self, at, is_own))
        return false;

    GHashTable *targets = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    bool sound = survey(self, at, NOWHERE, targets);

    g_hash_table_destroy(targets);
    if (!sound)
        return false;
    if (!may_fit(self, at))
        return fail(self, TOO_LARGE);
    self->writing_room += is_own ? at.length : 0;
    return imp_expand_into(writer, self->bag, at, &self->writing_room) || fail(self, TOO_LARGE);
}

/* Whether a document needs nothing from outside but tags on itself. `start` takes those in. */
static bool is_closed(const imp_bag *bag, span document, size_t *start)
{
    const imp_ref *ref;

    *start = document.offset;
    for (span rest = document; next_ref(bag, &rest, &ref);) {
        const imp_tag *tag = tag_of(bag, ref);

        if (tag == NULL || (tag->offset < document.offset && tag->target != document.offset))
            return false;
        *start = MIN(*start, tag->offset);
    }
    return true;
}

static void write_tag(elem_writer *writer, target *data, size_t *tags)
{
    elem_write_number(writer, ELEM_S_TAG, (int64_t)*tags);
    data->tag = ++*tags;
}

/* Data from outside is written where it is first used, and shared from there. */
static GBytes *write_closed(const imp_bag *bag, span document, GHashTable *targets)
{
    elem_writer *writer = elem_writer_new();
    GArray *suspended = g_array_new(FALSE, FALSE, sizeof(span));
    size_t tags = 0;
    elem_element element;

    for (span at = document; at.length > 0 || suspended->len > 0;) {
        if (at.length == 0) {
            at = g_array_index(suspended, span, suspended->len - 1);
            g_array_set_size(suspended, suspended->len - 1);
            continue;
        }
        element_read(bag->data, at.offset, &element);
        at = span_between(at.offset + element.size, span_end(at));

        size_t offset = element.code == ELEM_S_REF
                            ? imp_tag_number(bag, imp_ref_at(bag, element.offset)->tag)->target
                            : element.offset;
        target *data = g_hash_table_lookup(targets, GSIZE_TO_POINTER(offset));

        if (element.code != ELEM_S_REF) {
            if (data != NULL && holds(document, offset))
                write_tag(writer, data, &tags);
            if (element.code != ELEM_S_TAG)
                writer_copy(writer, &element);
        } else if (data->tag != 0) {
            elem_write_number(writer, ELEM_S_REF, (int64_t)data->tag - 1);
        } else {
            if (data->uses > 1)
                write_tag(writer, data, &tags);
            g_array_append_val(suspended, at);
            at = span_at(bag, offset);
        }
    }
    g_array_unref(suspended);
    if (tags <= TAGS)
        return writer_finish(writer);
    elem_writer_free(writer);
    return NULL;
}

static GBytes *copy_document(part_copier *self, span at)
{
    size_t start;

    if (!admit(self, at, holds(self->message, at.offset)))
        return NULL;
    if (is_closed(self->bag, at, &start) &&
        (start == at.offset || admit(self, span_between(start, span_end(at)), true)))
        return g_bytes_new(self->bag->data.data + start, span_end(at) - start);

    GHashTable *targets = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    GBytes *copy = NULL;

    if (survey(self, at, at, targets)) {
        copy = write_closed(self->bag, at, targets);
        self->fault = "with what it refers to, its document has too many tags or levels";
    }
    if (copy != NULL && !is_intact(self, octets_of_bytes(copy)))
        g_clear_pointer(&copy, g_bytes_unref);
    g_hash_table_destroy(targets);
    return copy;
}

GBytes *part_copy_document(part_copier *self, const imp_value *value)
{
    imp_value data = imp_resolve(self->bag, *value);
    gpointer key = GSIZE_TO_POINTER(data.element.offset);

    if (!data.readable) {
        self->fault = data.element.code == ELEM_S_REF ? DANGLING : DAMAGED;
        return NULL;
    }

    known_document *known = g_hash_table_lookup(self->documents, key);

    if (known == NULL) {
        known = g_new(known_document, 1);
        known->copy = copy_document(self, value_span(&data));
        known->fault = self->fault;
        g_hash_table_insert(self->documents, key, known);
    }
    self->fault = known->fault;
    return known->copy != NULL ? g_bytes_ref(known->copy) : NULL;
}
