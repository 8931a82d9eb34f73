#include "imp/share_documents.h"

#include "element/writer.h"
#include "imp/digest.h"
#include "imp/message.h"

enum {
    NO_NUMBER = -1
};

/* One that is written out. */
typedef struct document {
    span at;
    span own_tags; /* those that stand on it, as indexes */
    imp_digest digest;
    int32_t number; /* of the tag that it and its copies have in common */
    bool is_copy;   /* so a reference takes its place */
} document;

typedef struct sharing {
    const imp_bag *bag;
    GArray *documents;
    guint digested;
    int32_t *numbers; /* for each tag, the number that takes the place of its own */
    uint32_t tried;   /* how many numbers have been tried for a new tag */
} sharing;

static void list_documents(const sharing *self)
{
    imp_members messages = imp_messages_of(self->bag);
    imp_value message;
    imp_value name;
    imp_value value;

    while (imp_next_member(&messages, &message)) {
        imp_members pairs = imp_members_of(self->bag, &message);
        bool found = false;

        for (size_t start = pairs.position;
             !found && value_is(&message, ELEM_PROPLIST) && imp_next_pair(&pairs, &name, &value);
             start = pairs.position) {
            found = octets_are(value_text(&name), imp_part_names[PART_DOC]);
            if (!found || value_span(&value).length <= SHARE_SIZE)
                continue;

            /* The name may have tags too, and `name` may have come from elsewhere. */
            imp_members from_name = {self->bag, start, value.end};

            imp_next_member(&from_name, &name);

            document added = {
                .at = value_span(&value),
                .own_tags = imp_tags_in(self->bag, span_between(name.end, value.element.offset)),
                .number = NO_NUMBER,
            };

            g_array_append_val(self->documents, added);
        }
    }
}

static void note_digest(size_t offset, const imp_digest *digest, void *context)
{
    sharing *self = context;

    if (self->digested < self->documents->len &&
        g_array_index(self->documents, document, self->digested).at.offset == offset)
        g_array_index(self->documents, document, self->digested++).digest = *digest;
}

static bool has_part_in_use_outside(const imp_bag *bag, span at)
{
    span tags = imp_tags_in(bag, at);

    for (size_t i = tags.offset; i < span_end(tags); i++) {
        uint32_t last = imp_tag_number(bag, (uint32_t)i)->last_ref;

        if (last != NO_INDEX && imp_ref_number(bag, last)->offset >= span_end(at))
            return true;
    }
    return false;
}

/* A number of its own will do if no later tag has it again. */
static int32_t choose_number(sharing *self, const document *first)
{
    const imp_bag *bag = self->bag;

    if (first->own_tags.length > 0) {
        uint32_t index = (uint32_t)first->own_tags.offset;
        uint16_t own = get_u16(bag->data.data + imp_tag_number(bag, index)->offset + 1);

        if (imp_latest_tag(bag, own) == index)
            return own;
    }
    while (self->tried < UINT16_MAX) {
        if (imp_latest_tag(bag, (uint16_t)++self->tried) == NO_INDEX)
            return (int32_t)self->tried;
    }
    return NO_NUMBER;
}

static void give_number(const sharing *self, document *to, int32_t number)
{
    to->number = number;
    for (size_t i = to->own_tags.offset; i < span_end(to->own_tags); i++)
        self->numbers[i] = number;
}

static gint compare_digests(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, sizeof(imp_digest));
}

/* Returns whether there is any. */
static bool find_copies(sharing *self)
{
    GTree *firsts = g_tree_new(compare_digests);
    bool found = false;

    for (guint i = 0; i < self->documents->len; i++) {
        document *next = &g_array_index(self->documents, document, i);
        document *first = g_tree_lookup(firsts, &next->digest);

        if (first == NULL)
            g_tree_insert(firsts, &next->digest, next);
        if (first == NULL || has_part_in_use_outside(self->bag, next->at))
            continue;
        if (first->number == NO_NUMBER)
            give_number(self, first, choose_number(self, first));
        if (first->number != NO_NUMBER) {
            give_number(self, next, first->number);
            next->is_copy = found = true;
        }
    }
    g_tree_destroy(firsts);
    return found;
}

/* A tag that has a new number is left out, since the document that it stood on gets one. */
static void copy_renumbered(const sharing *self, elem_writer *writer, span at)
{
    const imp_bag *bag = self->bag;
    elem_element element;

    for (size_t offset = at.offset; offset < span_end(at); offset += element.size) {
        element_read(bag->data, offset, &element);
        if (element.code == ELEM_S_TAG &&
            self->numbers[imp_tag_at(bag, offset) - imp_tag_number(bag, 0)] != NO_NUMBER)
            continue;
        if (element.code == ELEM_S_REF && self->numbers[imp_ref_at(bag, offset)->tag] != NO_NUMBER)
            element.value = self->numbers[imp_ref_at(bag, offset)->tag];
        writer_copy(writer, &element);
    }
}

static GBytes *write_shared(const sharing *self)
{
    elem_writer *writer = elem_writer_new();
    size_t written = 0;

    for (guint i = 0; i < self->documents->len; i++) {
        const document *next = &g_array_index(self->documents, document, i);

        if (next->number == NO_NUMBER)
            continue;
        copy_renumbered(self, writer, span_between(written, next->at.offset));
        elem_write_number(writer, next->is_copy ? ELEM_S_REF : ELEM_S_TAG, next->number);
        written = next->is_copy ? span_end(next->at) : next->at.offset;
    }
    copy_renumbered(self, writer, span_between(written, self->bag->data.size));
    return writer_finish(writer);
}

GBytes *imp_share_documents(imp_bag *bag)
{
    if (bag->unsound || bag->overflowed || bag->messages < 2)
        return NULL;

    size_t tags = imp_tags_in(bag, (span){0, bag->data.size}).length;
    sharing self = {.bag = bag,
                    .documents = g_array_new(FALSE, FALSE, sizeof(document)),
                    .numbers = g_new(int32_t, tags + 1)};

    for (size_t i = 0; i < tags; i++)
        self.numbers[i] = NO_NUMBER;
    list_documents(&self);
    if (self.documents->len > 1)
        imp_digest_all(bag, note_digest, &self);

    GBytes *shared = find_copies(&self) ? write_shared(&self) : NULL;

    g_free(self.numbers);
    g_array_unref(self.documents);
    return shared;
}
