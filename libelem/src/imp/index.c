#include "imp/index.h"

#include <stdlib.h>

/* The tables may always take this much, so that a small size limit is about the bag alone. */
#define TABLE_ALLOWANCE (UINT64_C(1) << 24)

typedef struct open_list {
    imp_bulk bulk;
    uint32_t first_tag; /* the tags on it are [first_tag, end_tag) */
    uint32_t end_tag;
} open_list;

typedef struct indexer {
    imp_bag *bag;
    elem_cursor cursor;
    open_list *lists; /* [0] stands for the top level, [d + 1] for the list at depth d */
    uint32_t waiting; /* the first tag that has not met its element */
    uint32_t document;
    bool document_next;
    bool started;
    uint64_t table_room;
    size_t next_regular;
} indexer;

static uint32_t count_of(const GArray *table)
{
    return table != NULL ? table->len : 0;
}

static void add_record(indexer *s, GArray **table, const void *record, size_t size)
{
    if (*table == NULL)
        *table = g_array_new(FALSE, FALSE, (guint)size);
    g_array_append_vals(*table, record, 1);
    s->bag->overflowed |= s->table_room < size;
    s->table_room -= MIN(size, s->table_room);
}

static void add_extent(indexer *s, size_t offset, bool entered, bool damaged)
{
    imp_extent extent = {(uint32_t)offset, (uint32_t)s->cursor.position, entered, damaged};

    s->bag->extent_marks[offset / 64 % G_N_ELEMENTS(s->bag->extent_marks)] |= UINT64_C(1)
                                                                              << offset % 64;
    add_record(s, &s->bag->extents, &extent, sizeof extent);
}

/* Every kind of record begins with its offset. */
static int compare_offsets(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a;
    uint32_t right = *(const uint32_t *)b;

    return (left > right) - (left < right);
}

static const void *find_record(const GArray *table, size_t size, size_t offset)
{
    uint32_t key = (uint32_t)offset;

    return table != NULL ? bsearch(&key, table->data, table->len, size, compare_offsets) : NULL;
}

const imp_extent *imp_extent_at(const imp_bag *bag, size_t offset)
{
    return find_record(bag->extents, sizeof(imp_extent), offset);
}

const imp_tag *imp_tag_at(const imp_bag *bag, size_t offset)
{
    return find_record(bag->tags, sizeof(imp_tag), offset);
}

const imp_ref *imp_ref_at(const imp_bag *bag, size_t offset)
{
    return find_record(bag->refs, sizeof(imp_ref), offset);
}

/* How many records stand before `offset`. */
static size_t count_before(const GArray *table, size_t size, size_t offset)
{
    uint32_t key = (uint32_t)offset;
    size_t low = 0;

    for (size_t high = count_of(table); low < high;) {
        size_t middle = low + (high - low) / 2;

        if (compare_offsets(table->data + middle * size, &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static span records_in(const GArray *table, size_t size, span at)
{
    return span_between(count_before(table, size, at.offset),
                        count_before(table, size, span_end(at)));
}

span imp_refs_in(const imp_bag *bag, span at)
{
    return records_in(bag->refs, sizeof(imp_ref), at);
}

span imp_tags_in(const imp_bag *bag, span at)
{
    return records_in(bag->tags, sizeof(imp_tag), at);
}

uint32_t imp_latest_tag(const imp_bag *bag, uint16_t number)
{
    if (bag->numbers == NULL)
        return NO_INDEX;
    return GPOINTER_TO_UINT(g_hash_table_lookup(bag->numbers, GUINT_TO_POINTER(number))) - 1;
}

/* Where a sound element of this bag ends, with its members. */
static size_t element_end(const imp_bag *bag, const elem_element *element)
{
    const imp_extent *extent =
        code_is_list(element->code) ? imp_extent_at(bag, element->offset) : NULL;

    return extent != NULL ? extent->end : element_counted_end(element);
}

static void add_bulk(imp_bulk *sum, imp_bulk part)
{
    sum->size += MIN(part.size, UINT64_MAX - sum->size);
    sum->depth = MAX(sum->depth, part.depth);
    sum->steps += MIN(part.steps, UINT32_MAX - sum->steps);
}

imp_bulk imp_referenced_bulk(const imp_bag *bag, span at, size_t before)
{
    span refs = imp_refs_in(bag, at);
    imp_bulk sum = {0};

    for (size_t i = refs.offset; i < span_end(refs); i++) {
        const imp_ref *ref = imp_ref_number(bag, (uint32_t)i);

        if (imp_ref_target(bag, ref) != NO_INDEX && imp_tag_number(bag, ref->tag)->offset < before)
            add_bulk(&sum, imp_tag_number(bag, ref->tag)->bulk);
    }
    return sum;
}

static void settle_tags(indexer *s, uint32_t first, uint32_t end, tag_state state, imp_bulk bulk)
{
    for (uint32_t i = first; i < end; i++) {
        imp_tag_number(s->bag, i)->state = state;
        imp_tag_number(s->bag, i)->bulk = bulk;
    }
}

static void strand_waiting_tags(indexer *s)
{
    uint32_t end = count_of(s->bag->tags);

    settle_tags(s, s->waiting, end, TAG_ON_NOTHING, (imp_bulk){0});
    s->bag->unsound |= s->waiting < end;
    s->waiting = end;
}

static void add_tag(indexer *s, const elem_element *element)
{
    imp_bag *bag = s->bag;
    imp_tag tag = {
        .offset = (uint32_t)element->offset,
        .target = NO_INDEX,
        .previous = imp_latest_tag(bag, (uint16_t)element->value),
        .first_ref = NO_INDEX,
        .last_ref = NO_INDEX,
    };

    if (s->waiting < count_of(bag->tags))
        imp_tag_number(bag, bag->tags->len - 1)->on_tag = true;
    add_record(s, &bag->tags, &tag, sizeof tag);
    add_bulk(&s->lists[element->depth].bulk, (imp_bulk){.steps = 1});
    if (bag->numbers == NULL)
        bag->numbers = g_hash_table_new(NULL, NULL);
    g_hash_table_insert(bag->numbers, GUINT_TO_POINTER((guint)element->value),
                        GUINT_TO_POINTER(bag->tags->len));
}

/* Returns the offset of the data that it stands for, or NO_INDEX, and sets `bulk` to that data's.
 */
static uint32_t add_ref(indexer *s, const elem_element *element, imp_site site, imp_bulk *bulk)
{
    imp_bag *bag = s->bag;
    uint32_t index = count_of(bag->refs);
    imp_ref ref = {(uint32_t)element->offset, imp_latest_tag(bag, (uint16_t)element->value),
                   NO_INDEX, site, false};

    if (ref.tag != NO_INDEX) {
        imp_tag *tag = imp_tag_number(bag, ref.tag);

        ref.loop = tag->state == TAG_OPEN;
        if (tag->first_ref == NO_INDEX)
            tag->first_ref = index;
        else
            imp_ref_number(bag, tag->last_ref)->next = index;
        tag->last_ref = index;
    }
    add_record(s, &bag->refs, &ref, sizeof ref);

    uint32_t target = imp_ref_target(bag, &ref);

    if (target != NO_INDEX) {
        *bulk = imp_tag_number(bag, ref.tag)->bulk;
        add_bulk(bulk, (imp_bulk){.steps = 1});
    }
    bag->unsound |= target == NO_INDEX;
    return target;
}

/* Follows the pairs of each message, to know where its document is. */
static imp_site locate(indexer *s, const elem_element *element)
{
    imp_bag *bag = s->bag;

    if (!s->started) {
        s->started = true;
        bag->start = element->offset;
        bag->message_depth = element->code == ELEM_LIST;
    }

    uint32_t pair_depth = bag->message_depth + 1;

    if (element->depth > pair_depth && !bag->plain)
        return (imp_site){s->document, false};
    bag->messages += element->depth == bag->message_depth;

    bool is_pair = element->depth == pair_depth && !bag->plain &&
                   bag->levels[pair_depth - 1].code == ELEM_PROPLIST;

    s->document = is_pair && s->document_next ? (uint32_t)element->offset : 0;
    s->document_next = is_pair && bag->levels[pair_depth - 1].members % 2 == 1 &&
                       element->code == ELEM_NAME && octets_are(element->data, "DOC");
    return (imp_site){s->document, s->document != 0};
}

static void skip_if_regular(indexer *s)
{
    size_t start = s->cursor.position;
    const regular_list *list = regular_skip(&s->bag->regular, &s->cursor, &s->next_regular);

    if (list == NULL)
        return;
    add_bulk(&s->lists[s->cursor.depth].bulk,
             (imp_bulk){s->cursor.position - start, list->depth, list->elements});
    s->bag->depth = MAX(s->bag->depth, s->cursor.depth + list->depth);
}

static void add_member(indexer *s, elem_status status, const elem_element *element)
{
    imp_bag *bag = s->bag;
    imp_site site = locate(s, element);
    imp_bulk bulk = {element->size, 0, 1};
    bool is_ref = status == ELEM_OK && element->code == ELEM_S_REF;
    uint32_t target = is_ref ? add_ref(s, element, site, &bulk) : (uint32_t)element->offset;
    uint32_t first = s->waiting;

    s->waiting = count_of(bag->tags);
    for (uint32_t i = first; i < s->waiting; i++) {
        imp_tag_number(bag, i)->target = target;
        imp_tag_number(bag, i)->site = site;
    }
    if (opens_list(status, element)) {
        s->lists[element->depth + 1] = (open_list){bulk, first, s->waiting};
        bag->depth = MAX(bag->depth, element->depth + 1);
        skip_if_regular(s);
        return;
    }
    if (status != ELEM_OK)
        add_extent(s, element->offset, false, true);
    settle_tags(s, first, s->waiting, is_ref ? TAG_ON_REF : TAG_ON_DATA, bulk);
    add_bulk(&s->lists[element->depth].bulk, bulk);
}

static void end_list(indexer *s, elem_status status, const elem_element *element)
{
    const elem_level *level = &s->bag->levels[element->depth];
    open_list *list = &s->lists[element->depth + 1];

    strand_waiting_tags(s);
    if (status != ELEM_OK || level->damaged || level->end != element->offset) {
        bool cut = status == ELEM_NO_ENDLIST && level->end != element->offset;

        add_extent(s, level->offset, true, level->damaged || cut || status == ELEM_ABANDONED);
    }
    add_bulk(&list->bulk, (imp_bulk){element->size, 0, 1});
    list->bulk.depth++;
    settle_tags(s, list->first_tag, list->end_tag, TAG_ON_DATA, list->bulk);
    add_bulk(&s->lists[element->depth].bulk, list->bulk);
}

static void count_document_copies(imp_bag *bag)
{
    for (uint32_t i = 0; i < count_of(bag->refs); i++) {
        const imp_ref *ref = imp_ref_number(bag, i);
        uint32_t target = imp_ref_target(bag, ref);
        elem_element element;

        if (ref->site.whole && target != NO_INDEX &&
            element_read(bag->data, target, &element) == ELEM_OK)
            bag->document_copies += element_end(bag, &element) - target;
    }
}

/* The bag has only what its caller knows. */
static void fill_index(imp_bag *bag)
{
    const elem_decoder *out = bag->out;
    elem_octets data = bag->data;
    uint32_t depth = levels_for(data.size, out->limits[ELEM_OPTION_MAX_DEPTH]);
    uint64_t max_size = out->limits[ELEM_OPTION_MAX_SIZE];
    indexer s = {
        .bag = bag,
        .lists = g_new(open_list, depth + 1),
        .table_room = MAX(max_size / 2, TABLE_ALLOWANCE),
    };
    elem_element element;
    elem_status status;

    bag->levels = g_new(elem_level, depth);
    bag->max_depth = depth;
    bag->follow_room = max_size;
    s.lists[0] = (open_list){0};
    elem_cursor_init(&s.cursor, data, bag->levels, depth);
    while (!bag->overflowed && (status = elem_cursor_next(&s.cursor, &element)) != ELEM_END) {
        bag->unsound |= status != ELEM_OK;
        if (closes_list(status, &element))
            end_list(&s, status, &element);
        else if (is_member(status, &element))
            add_member(&s, status, &element);
        else if (element.code == ELEM_S_TAG)
            add_tag(&s, &element);
        else
            add_bulk(&s.lists[element.depth].bulk, (imp_bulk){element.size, 0, 1});
    }
    strand_waiting_tags(&s);
    if (bag->extents != NULL)
        g_array_sort(bag->extents, compare_offsets);
    count_document_copies(bag);
    bag->bulk = s.lists[0].bulk;
    regular_lists_seal(&bag->regular);
    g_free(s.lists);
}

void imp_bag_index(imp_bag *bag, elem_decoder *out, elem_octets data, size_t base, bool plain)
{
    *bag = (imp_bag){.out = out, .data = data, .base = base, .plain = plain};
    fill_index(bag);
}

void imp_bag_index_framed(imp_bag *bag, elem_decoder *out, elem_octets data, size_t base,
                          regular_lists *found)
{
    *bag = (imp_bag){.out = out, .data = data, .base = base, .regular = *found};
    *found = (regular_lists){0};
    fill_index(bag);
}

void imp_bag_clear(imp_bag *bag)
{
    g_free(bag->levels);
    regular_lists_clear(&bag->regular);
    g_clear_pointer(&bag->extents, g_array_unref);
    g_clear_pointer(&bag->tags, g_array_unref);
    g_clear_pointer(&bag->refs, g_array_unref);
    g_clear_pointer(&bag->numbers, g_hash_table_unref);
}
