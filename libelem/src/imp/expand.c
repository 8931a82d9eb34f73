#include "imp/expand.h"

#include "element/writer.h"
#include "imp/walk.h"

/* Tags take time to pass over, though they leave no octets. */
static uint64_t cost_of(imp_bulk bulk)
{
    return MAX(bulk.size, bulk.steps);
}

bool imp_expansion_fits(const imp_bag *bag, elem_option *limit)
{
    const uint64_t *limits = bag->out->limits;

    *limit = cost_of(bag->bulk) > limits[ELEM_OPTION_MAX_SIZE] ? ELEM_OPTION_MAX_SIZE
                                                               : ELEM_OPTION_MAX_DEPTH;
    return *limit == ELEM_OPTION_MAX_DEPTH && bag->bulk.depth <= limits[ELEM_OPTION_MAX_DEPTH];
}

typedef struct copying {
    elem_writer *writer;
    size_t kept_from; /* the sharing whose tags stand from here on stays as it is */
    uint64_t room;
    size_t depth;
    size_t deepest;
} copying;

static bool is_kept(const copying *copy, const imp_walk *walk, const elem_element *element)
{
    const imp_ref *ref =
        element->code == ELEM_S_REF ? imp_ref_at(walk->bag, element->offset) : NULL;

    if (imp_walk_is_in_shared(walk))
        return false;
    if (element->code == ELEM_S_TAG)
        return element->offset >= copy->kept_from;
    return ref != NULL && ref->tag != NO_INDEX &&
           imp_tag_number(walk->bag, ref->tag)->offset >= copy->kept_from;
}

static bool copy_element(copying *copy, imp_walk *walk, const imp_value *value)
{
    const elem_element *element = &value->element;

    if (!value->readable || value->damaged || element->size > copy->room ||
        (element->code == ELEM_ENDLIST && copy->depth-- == 0))
        return false;
    copy->room -= element->size;
    copy->depth += code_is_list(element->code);
    copy->deepest = MAX(copy->deepest, copy->depth);
    if (code_sharing_bit(element->code) == 0 || is_kept(copy, walk, element)) {
        writer_copy(copy->writer, element);
    } else if (element->code == ELEM_S_REF) {
        imp_value data = imp_resolve(walk->bag, *value);

        if (!data.readable)
            return false;
        imp_walk_enter(walk, &data);
    }
    return true;
}

static bool copy_all(copying *copy, const imp_bag *bag, span at)
{
    imp_walk walk = imp_walk_over(bag, at);
    imp_value value;
    bool sound = true;

    while (sound && imp_walk_next(&walk, &value))
        sound = copy_element(copy, &walk, &value);
    imp_walk_clear(&walk);
    return sound && copy->depth == 0;
}

bool imp_expand_into(elem_writer *writer, const imp_bag *bag, span at, uint64_t *room)
{
    copying copy = {.writer = writer, .kept_from = SIZE_MAX, .room = *room};
    bool done = copy_all(&copy, bag, at);

    *room = copy.room;
    return done;
}

GBytes *imp_expand(const imp_bag *bag, span at)
{
    elem_writer *writer = elem_writer_new();
    uint64_t room = UINT64_MAX;

    imp_expand_into(writer, bag, at, &room);
    return writer_finish(writer);
}

/* Takes in the tags on the element at `at` that it refers to. False if other references leave it.
 */
static bool find_own_tags(const imp_bag *bag, span *at)
{
    span refs = imp_refs_in(bag, *at);
    size_t start = at->offset;
    bool closed = true;

    for (size_t i = refs.offset; i < span_end(refs); i++) {
        uint32_t index = imp_ref_number(bag, (uint32_t)i)->tag;
        const imp_tag *tag = index != NO_INDEX ? imp_tag_number(bag, index) : NULL;

        if (tag != NULL && tag->target == at->offset)
            start = MIN(start, tag->offset);
        else
            closed &= tag != NULL && tag->offset >= at->offset;
    }
    *at = span_between(start, span_end(*at));
    return closed;
}

closure imp_close(imp_bag *bag, const imp_value *value, GBytes **closed)
{
    const uint64_t *limits = bag->out->limits;
    span at = value_span(value);

    if (find_own_tags(bag, &at)) {
        *closed = g_bytes_new_static(bag->data.data + at.offset, at.length);
        return CLOSURE_DONE;
    }

    uint64_t cost = cost_of(imp_referenced_bulk(bag, at, at.offset));

    if (cost > limits[ELEM_OPTION_MAX_SIZE] - bag->spent.filled)
        return CLOSURE_TOO_LARGE;
    bag->spent.filled += cost;

    copying copy = {.writer = elem_writer_new(), .kept_from = at.offset, .room = UINT64_MAX};
    bool sound = copy_all(&copy, bag, at);

    if (sound && copy.deepest <= limits[ELEM_OPTION_MAX_DEPTH]) {
        *closed = writer_finish(copy.writer);
        return CLOSURE_DONE;
    }
    elem_writer_free(copy.writer);
    return sound ? CLOSURE_TOO_DEEP : CLOSURE_IMPOSSIBLE;
}
