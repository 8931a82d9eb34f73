#include "impdump/diff/nodes.h"

#include "base/hash.h"
#include "element/value.h"
#include "imp/document_body.h"
#include "imp/pairs.h"

enum {
    SAMPLED_MEMBERS = 16,
    SAMPLED_DEPTH = 8
};

typedef struct open_list {
    uint32_t index;
    uint32_t parts; /* of a presentation, so far */
    uint64_t name;  /* of the pair that is being read */
} open_list;

typedef struct builder {
    const imp_bag *bag;
    GArray *table;
    elem_octets file; /* up to the end of the bag */
    uint64_t seed;
    open_list *lists;
    size_t depth;
    size_t lead; /* of the next element */
} builder;

static node *node_at(const builder *b, size_t index)
{
    return &g_array_index(b->table, node, index);
}

static uint64_t hash_between(const builder *b, uint64_t hash, size_t start, size_t end)
{
    return start < end ? hash_octets(hash, octets_at(b->file, span_between(start, end))) : hash;
}

elem_element node_element(const node *element, elem_octets file)
{
    elem_element read;

    element_read(file, element->offset, &read);
    return read;
}

uint64_t node_name_digest(const node *name, elem_octets file, uint64_t seed)
{
    name = node_data(name);
    return name->code == ELEM_NAME && !name->unreadable
               ? hash_keyword(seed, node_element(name, file).data)
               : name->meaning;
}

bool node_names_a_part(const node *name, elem_octets file)
{
    name = node_data(name);

    int kind = name->code == ELEM_NAME && !name->unreadable
                   ? text_keyword(node_element(name, file).data, body_kind_names)
                   : -1;

    return kind >= 0 && kind <= BODY_POINTER;
}

static uint64_t value_digest(uint64_t seed, const elem_element *element)
{
    uint64_t hash = hash_number(hash_number(seed, element->code), (uint64_t)element->value);
    elem_octets data = element->data;

    if (element->code == ELEM_EPI) {
        data = data.size > 0 ? data : octets_of("\0", 1);
        while (!epi_is_shortest(data))
            data = octets_from(data, 1);
    } else if (element->code == ELEM_BITSTR && element->count % 8 != 0) {
        data.size--;
        hash = hash_number(hash_number(hash, element->count),
                           data.data[data.size] >> (8 - element->count % 8));
    }
    return hash_octets(hash, data);
}

static void follow_reference(const builder *b, uint32_t index)
{
    node *reference = node_at(b, index);
    uint32_t target = imp_ref_target(b->bag, imp_ref_at(b->bag, reference->offset - b->bag->base));
    uint32_t low = 0;

    reference->holds = ELEM_HOLDS_REF;
    reference->unreadable = target == NO_INDEX;
    if (reference->unreadable)
        return;
    for (uint32_t high = index; low + 1 < high;) {
        uint32_t middle = low + (high - low) / 2;

        if (node_at(b, middle)->offset <= b->bag->base + target)
            low = middle;
        else
            high = middle;
    }
    reference->back = index - low;
    reference->meaning = node_at(b, low)->meaning;
    node_at(b, low)->shared = true;
}

/* Enters an element that has ended in the list around it. */
static void add_to_list(builder *b, const node *member)
{
    b->lead = member->end;
    if (b->depth == 0)
        return;

    open_list *open = &b->lists[b->depth - 1];
    node *list = node_at(b, open->index);

    list->form =
        hash_number(hash_between(b, list->form, member->lead, member->offset), member->form);
    list->holds |= member->holds;
    /* Pairs are a set (RFC 759 section 3.7), so their digests are summed. Parts have a place. */
    if (list->code == ELEM_LIST)
        list->meaning = hash_number(list->meaning, member->meaning);
    else if (list->members % 2 == 0)
        open->name = hash_number(node_name_digest(member, b->file, b->seed),
                                 node_names_a_part(member, b->file) ? ++open->parts : 0);
    else
        list->meaning += hash_number(hash_number(b->seed, open->name), member->meaning);
    list->members++;
}

static node *add_node(builder *b, const elem_element *element)
{
    uint32_t offset = (uint32_t)(b->bag->base + element->offset);
    node added = {.lead = (uint32_t)b->lead,
                  .offset = offset,
                  .end = offset + (uint32_t)element->size,
                  .size = 1,
                  .code = element->code};

    added.meaning = added.form = hash_between(b, b->seed, added.offset, added.end);
    g_array_append_val(b->table, added);
    return node_at(b, b->table->len - 1);
}

static void begin_list(builder *b, const elem_element *element)
{
    node *list = add_node(b, element);

    list->meaning = hash_number(b->seed, list->code);
    b->lead = list->end;
    b->lists[b->depth++] = (open_list){.index = b->table->len - 1};
}

static void end_list(builder *b, size_t end)
{
    uint32_t index = b->lists[--b->depth].index;
    node *list = node_at(b, index);

    list->tail = (uint32_t)b->lead;
    list->end = (uint32_t)(b->bag->base + end);
    list->size = b->table->len - index;
    list->form = hash_between(b, list->form, list->tail, list->end);
    list->meaning = hash_number(list->meaning, list->members);
    list->damaged = (list->code == ELEM_PROPLIST && list->members % 2 != 0) ||
                    (!list->implied && imp_value_at(b->bag, list->offset - b->bag->base).damaged);
    add_to_list(b, list);
}

static void add_member(builder *b, elem_status status, const elem_element *element)
{
    if (b->table->len == 0 && element->code != ELEM_LIST) {
        begin_list(b, &(elem_element){.offset = element->offset, .code = ELEM_LIST});
        node_at(b, 0)->implied = true;
    }
    if (opens_list(status, element)) {
        begin_list(b, element);
        return;
    }

    node *member = add_node(b, element);

    if (status != ELEM_OK)
        member->unreadable = true;
    else if (element->code == ELEM_S_REF)
        follow_reference(b, b->table->len - 1);
    else
        member->meaning = value_digest(b->seed, element);
    add_to_list(b, member);
}

bool nodes_build(GArray *table, const imp_bag *bag, size_t lead, size_t most)
{
    builder b = {
        .bag = bag,
        .table = g_array_set_size(table, 0),
        .file = octets_of(bag->data.data - bag->base, bag->base + bag->data.size),
        .seed = bag->out->seed,
        .lists = g_new0(open_list, bag->max_depth + 1),
        .lead = lead,
    };
    elem_cursor cursor;
    elem_element element;
    elem_status status;

    elem_cursor_init(&cursor, bag->data, bag->levels, bag->max_depth);
    while (!bag->overflowed && table->len <= most &&
           (status = elem_cursor_next(&cursor, &element)) != ELEM_END) {
        if (closes_list(status, &element))
            end_list(&b, cursor.position);
        else if (is_member(status, &element))
            add_member(&b, status, &element);
        else if (element.code == ELEM_S_TAG && b.depth > 0)
            node_at(&b, b.lists[b.depth - 1].index)->holds |= ELEM_HOLDS_TAG;
    }

    bool fits = table->len <= most;

    if (!fits || table->len == 0) {
        g_array_set_size(table, 0);
        b.lead = lead;
        add_node(&b, &(elem_element){.size = bag->data.size})->unreadable = true;
    } else if (b.depth > 0) {
        end_list(&b, bag->data.size);
    }
    g_free(b.lists);
    return fits;
}

/* A list that is being sampled. */
typedef struct sample {
    const node *next;
    size_t left; /* members, or pairs */
    size_t end;  /* the number of features at which its room ends */
    uint64_t names;
    bool paired;
} sample;

size_t node_features(const node *element, uint64_t *out, size_t room)
{
    sample lists[SAMPLED_DEPTH] = {{element, 1, room, 0, false}};
    size_t count = 0;

    for (size_t depth = 1; depth > 0;) {
        sample *list = &lists[depth - 1];

        if (list->left == 0) {
            depth--;
            continue;
        }

        /* A value counts only under the same names. */
        uint64_t names = hash_number(list->names, list->paired ? list->next->meaning : 0);
        const node *member = list->paired ? node_after(list->next) : list->next;
        const node *data = node_data(member);
        size_t share = (list->end - count) / list->left--;
        bool paired = data->code == ELEM_PROPLIST;
        size_t parts = MIN(data->members >> paired, SAMPLED_MEMBERS);

        list->next = node_after(member);
        if (parts == 0 || parts > share || depth == SAMPLED_DEPTH)
            out[count++] = hash_number(names, data->meaning);
        else
            lists[depth++] = (sample){data + 1, parts, count + share, names, paired};
    }
    return count;
}
