/*
 * The element cursor (RFC 759 section 3.7).
 *
 * A list says twice where it ends: by its octet count and by its ENDLIST. The cursor follows the
 * elements, and asks the counts only when the two disagree. It believes a count that leads to an
 * ENDLIST octet, and such an end is where it goes on after a fault.
 */
#include "element/codes.h"

void elem_cursor_init(elem_cursor *cursor, elem_octets data, elem_level *levels, uint32_t max_depth)
{
    *cursor = (elem_cursor){.levels = levels, .max_depth = max_depth};
    elem_cursor_extend(cursor, data, true);
}

void elem_cursor_extend(elem_cursor *cursor, elem_octets data, bool complete)
{
    cursor->data = data.data;
    cursor->size = data.size;
    cursor->complete = complete;
}

static answer endlist_at(const elem_cursor *cursor, size_t offset)
{
    if (offset < cursor->size)
        return cursor->data[offset] == ELEM_ENDLIST ? YES : NO;
    return cursor->complete || offset == OPEN_ENDED ? NO : NOT_YET;
}

/* Finds the innermost open list with a believable end in [from, to), and gives its depth + 1. */
static answer find_end(const elem_cursor *cursor, size_t from, size_t to, uint32_t *depth)
{
    for (*depth = cursor->depth; *depth > 0; (*depth)--) {
        size_t end = cursor->levels[*depth - 1].end;
        answer found = end >= from && end < to ? endlist_at(cursor, end) : NO;

        if (found != NO)
            return found;
    }
    return NO;
}

static inline elem_status close_list(elem_cursor *cursor, elem_element *element, elem_status status)
{
    *element = (elem_element){
        .offset = cursor->position,
        .size = status == ELEM_OK ? 1 : 0,
        .depth = --cursor->depth,
        .code = ELEM_ENDLIST,
        .high_bits = status == ELEM_OK ? cursor->data[cursor->position] ^ ELEM_ENDLIST : 0,
    };
    cursor->position += element->size;
    return status;
}

/* Passes over a faulty element, to `resume`, where the list of this depth + 1 goes on. */
static elem_status give_up(elem_cursor *cursor, elem_element *element, elem_status status,
                           size_t resume, uint32_t depth)
{
    size_t data_offset = element->offset;

    if (element->data.size > 0)
        data_offset = (size_t)(element->data.data - cursor->data);
    element->data.size = resume > data_offset ? MIN(element->data.size, resume - data_offset) : 0;
    element->size = resume - element->offset;
    cursor->position = resume;
    cursor->unwind = cursor->depth - depth;
    if (depth > 0)
        cursor->levels[depth - 1].damaged = true;
    /* High bits on what is not a list, and a size that does not fit: this was never an element. */
    if (element->high_bits != 0 && !code_is_list(element->code))
        return ELEM_UNKNOWN_CODE;
    return status;
}

static bool has_claimed_members(const elem_level *level)
{
    return level->members + level->fillers >= level_claimed_members(level);
}

/*
 * The ENDLIST here is where the count of an outer list says that that one ends. Either the inner
 * list lacks its own, or the outer count is one short: then one more ENDLIST follows than the
 * counts of the lists further out account for.
 */
static answer outer_count_is_short(const elem_cursor *cursor, uint32_t outer)
{
    size_t next = cursor->position + 1;

    while (outer > 1 && cursor->levels[outer - 2].end == next) {
        outer--;
        next++;
    }
    if (outer > 1 && cursor->levels[outer - 2].end == OPEN_ENDED)
        return NO;
    return endlist_at(cursor, next);
}

static elem_status read_endlist(elem_cursor *cursor, elem_element *element)
{
    size_t here = cursor->position;
    answer stray = cursor->depth == 0 ? YES : NO;
    answer short_count = YES;

    if (cursor->depth > 0) {
        const elem_level *level = &cursor->levels[cursor->depth - 1];
        uint32_t outer = cursor->depth - 1;

        if (here < level->end && !has_claimed_members(level))
            stray = endlist_at(cursor, level->end);
        /* A list that agrees with its count needs no more thought, unless its parent ends here. */
        if (here < level->fence ||
            (here == level->end && (outer == 0 || cursor->levels[outer - 1].end != here)))
            outer = 0;
        while (outer > 0 && cursor->levels[outer - 1].end != here)
            outer--;
        if (outer > 0)
            short_count = outer_count_is_short(cursor, outer);
    }
    if (stray == NOT_YET || short_count == NOT_YET)
        return ELEM_MORE;
    if (short_count == NO)
        return close_list(cursor, element, ELEM_NO_ENDLIST);
    if (stray == NO)
        return close_list(cursor, element, ELEM_OK);
    cursor->position++;
    return ELEM_STRAY_ENDLIST;
}

/* Passes over a list that is nested too deep, by counting lists and ENDLISTs. */
static elem_status skip_list(elem_cursor *cursor, elem_element *element)
{
    elem_octets data = octets_of(cursor->data, cursor->size);
    elem_status status = ELEM_OK;

    while (cursor->skip_depth > 0 && status == ELEM_OK) {
        status = cursor->position < data.size ? element_read(data, cursor->position, element)
                                              : ELEM_TRUNCATED;
        if (status == ELEM_TRUNCATED && !cursor->complete)
            return ELEM_MORE;
        if (status == ELEM_OK) {
            cursor->position += element->size;
            cursor->skip_depth += code_is_list(element->code);
            cursor->skip_depth -= element->code == ELEM_ENDLIST;
        }
    }
    cursor->skip_depth = 0;
    element_read(data, cursor->skip_from, element);
    element->depth = cursor->depth;
    if (status == ELEM_TRUNCATED)
        return give_up(cursor, element, ELEM_TOO_DEEP, data.size, 0);
    return give_up(cursor, element, ELEM_TOO_DEEP, cursor->position, cursor->depth);
}

static inline void enter_list(elem_cursor *cursor, const elem_element *element, size_t fence)
{
    size_t end =
        element->count != 0 ? element->offset + LIST_COUNT_END + element->count : OPEN_ENDED;

    cursor->levels[cursor->depth++] = (elem_level){
        .offset = element->offset,
        .end = end,
        .fence = MIN(end, fence),
        .claimed = (uint32_t)element->value,
        .code = element->code,
    };
}

static elem_status open_list(elem_cursor *cursor, elem_element *element)
{
    if (cursor->depth == cursor->max_depth) {
        cursor->skip_from = element->offset;
        cursor->skip_depth = 1;
        return skip_list(cursor, element);
    }
    enter_list(cursor, element,
               cursor->depth > 0 ? cursor->levels[cursor->depth - 1].fence : OPEN_ENDED);
    return ELEM_OK;
}

/* For an element that is faulty, or whose list cannot vouch that it fits. */
static elem_status examine(elem_cursor *cursor, elem_element *element, elem_status status)
{
    size_t end = element->offset + element->size;
    uint32_t depth;

    if (status == ELEM_TRUNCATED && !cursor->complete &&
        cursor->size - element->offset < code_header_size(element->code))
        return ELEM_MORE;
    switch (find_end(cursor, element->offset + 1, status == ELEM_UNKNOWN_CODE ? SIZE_MAX : end,
                     &depth)) {
    case NOT_YET:
        return ELEM_MORE;
    case YES:
        return give_up(cursor, element, status == ELEM_UNKNOWN_CODE ? status : ELEM_OVERRUN,
                       cursor->levels[depth - 1].end, depth);
    case NO:
        break;
    }
    if (status == ELEM_TRUNCATED)
        return cursor->complete ? give_up(cursor, element, status, cursor->size, 0) : ELEM_MORE;
    if (status != ELEM_OK)
        return give_up(cursor, element, status, end, 0);

    /* The element is sound and a count was wrong: move the fences past it. */
    size_t fence = OPEN_ENDED;

    for (elem_level *level = cursor->levels; level < cursor->levels + cursor->depth; level++) {
        fence = level->end >= end ? MIN(fence, level->end) : fence;
        level->fence = fence;
    }
    return ELEM_OK;
}

static elem_status read_at_end(elem_cursor *cursor, elem_element *element)
{
    if (!cursor->complete)
        return ELEM_MORE;
    if (cursor->depth == 0)
        return ELEM_END;
    /* The lists around it lack their ends for the same reason. */
    cursor->unwind = cursor->depth - 1;
    return close_list(cursor, element, ELEM_NO_ENDLIST);
}

__attribute__((noinline)) static elem_status read_any(elem_cursor *cursor, elem_element *element)
{
    if (cursor->unwind > 0) {
        cursor->unwind--;
        return close_list(cursor, element, ELEM_ABANDONED);
    }
    if (cursor->skip_depth > 0)
        return skip_list(cursor, element);
    if (cursor->position == cursor->size)
        return read_at_end(cursor, element);

    elem_level top = {.end = OPEN_ENDED, .fence = OPEN_ENDED};
    elem_level *level = cursor->depth > 0 ? &cursor->levels[cursor->depth - 1] : &top;
    elem_status status =
        element_read(octets_of(cursor->data, cursor->size), cursor->position, element);

    element->depth = cursor->depth;
    if (element->code == ELEM_ENDLIST)
        return read_endlist(cursor, element);
    if (cursor->position == level->end && has_claimed_members(level) &&
        !code_is_padding(element->code))
        return close_list(cursor, element, ELEM_NO_ENDLIST);
    if (status != ELEM_OK || cursor->position + element->size > level->fence) {
        status = examine(cursor, element, status);
        if (status != ELEM_OK)
            return status;
    }
    cursor->position += element->size;
    if (code_is_filler(element->code))
        level->fillers++;
    else
        level->members++;
    return code_is_list(element->code) ? open_list(cursor, element) : ELEM_OK;
}

/* A member of `level` that ends before any list is counted to, needs none of read_any's thought. */
__attribute__((always_inline)) static inline elem_status
read_member(elem_code code, elem_cursor *cursor, elem_level *level, elem_element *element)
{
    size_t position = cursor->position;
    const uint8_t *p = cursor->data + position;

    element_begin(element, position, p[0]);
    element->depth = cursor->depth;
    element_read_as(code, p, SIZE_MAX, element);
    if (position + element->size > MIN(level->fence, cursor->size) || position == level->end ||
        (code_is_list(code) && cursor->depth == cursor->max_depth))
        return read_any(cursor, element);
    cursor->position = position + element->size;
    level->members++;
    if (code_is_list(code))
        enter_list(cursor, element, level->fence);
    return ELEM_OK;
}

elem_status elem_cursor_next(elem_cursor *cursor, elem_element *element)
{
    if ((cursor->unwind | cursor->skip_depth) != 0 || cursor->depth == 0 ||
        cursor->size - cursor->position < LONGEST_HEADER)
        return read_any(cursor, element);

    elem_level *level = &cursor->levels[cursor->depth - 1];
    uint8_t code = cursor->data[cursor->position] & CODE_MASK;

    if (code == ELEM_NAME)
        return read_member(ELEM_NAME, cursor, level, element);
    switch (code) {
    case ELEM_INDEX:
        return read_member(ELEM_INDEX, cursor, level, element);
    case ELEM_INTEGER:
        return read_member(ELEM_INTEGER, cursor, level, element);
    case ELEM_TEXT:
        return read_member(ELEM_TEXT, cursor, level, element);
    case ELEM_LIST:
        return read_member(ELEM_LIST, cursor, level, element);
    case ELEM_PROPLIST:
        return read_member(ELEM_PROPLIST, cursor, level, element);
    case ELEM_ENDLIST:
        if (cursor->position == level->end && (cursor->depth == 1 || level[-1].end != level->end))
            return close_list(cursor, element, ELEM_OK);
        return read_any(cursor, element);
    default:
        return read_any(cursor, element);
    }
}
