#include "element/regular.h"

#include "base/text.h"

/* A list beyond these bounds is not regular. That costs time, and changes no result. */
enum {
    SMALLEST = 24, /* octets, so that the table is at most half of the bag */
    DEEPEST = 16,
    MOST_PAIRS = 32 /* a name may have to be compared with each before it */
};

typedef struct open_list {
    const uint8_t *first;
    const uint8_t *end; /* its ENDLIST */
    uint64_t names;     /* a bit for each, which some others share */
    uint32_t left;      /* items or pairs */
    bool is_paired;
} open_list;

/* The list at `p` must end before `bound`. */
static inline bool enter(open_list *list, const uint8_t *p, const uint8_t *bound)
{
    size_t room = (size_t)(bound - p);
    bool is_paired = *p == ELEM_PROPLIST;
    size_t header = is_paired ? LONGEST_HEADER - 1 : LONGEST_HEADER;

    if (room <= header)
        return false;

    size_t size = LIST_COUNT_END + get_u24(p + 1);
    uint32_t members = is_paired ? p[LIST_COUNT_END] : get_u16(p + LIST_COUNT_END);

    if (size < header || size >= room || p[size] != ELEM_ENDLIST ||
        (is_paired && members > MOST_PAIRS))
        return false;
    *list = (open_list){p + header, p + size, 0, members, is_paired};
    return true;
}

/* Whether a pair from `first` on has the NAME at `name`. It may say so wrongly of one with NUL. */
__attribute__((noinline)) static bool is_named_before(const uint8_t *first, const uint8_t *name)
{
    elem_octets pairs = octets_of(first, (size_t)(name - first));
    elem_element value;

    for (size_t offset = 0; offset < pairs.size; offset = element_counted_end(&value)) {
        const uint8_t *other = first + offset;

        if (other[1] == name[1] &&
            g_ascii_strncasecmp((const char *)other + 2, (const char *)name + 2, name[1]) == 0)
            return true;
        element_read(pairs, offset + 2 + other[1], &value);
    }
    return false;
}

/* These return the size of a sound element at `p`, or 0. */
static inline size_t name_size(open_list *list, const uint8_t *p)
{
    size_t length = p[1];

    if (*p != ELEM_NAME || 2 + length >= (size_t)(list->end - p) || length == 0 ||
        !text_is_ascii(octets_of(p + 2, length)))
        return 0;

    /* Bit 0x20 alone tells the case of a letter. */
    uint64_t bit = UINT64_C(1) << ((p[2] | 0x20U) + 3 * (p[1 + length] | 0x20U) + 7 * length) % 64;

    if ((list->names & bit) != 0 && is_named_before(list->first, p))
        return 0;
    list->names |= bit;
    return 2 + length;
}

__attribute__((noinline)) static size_t any_value_size(elem_octets rest)
{
    elem_element element;
    size_t ignored;

    return element_read(rest, 0, &element) == ELEM_OK && is_member(ELEM_OK, &element) &&
                   element.code != ELEM_S_REF && !code_is_list(element.code) &&
                   elem_element_check(&element, &ignored) == ELEM_FLAW_NONE
               ? element.size
               : 0;
}

static inline size_t value_size(const open_list *list, const uint8_t *p)
{
    size_t room = (size_t)(list->end - p);
    size_t length = p[1];

    if (*p == ELEM_NAME)
        return 2 + length <= room && text_is_ascii(octets_of(p + 2, length)) ? 2 + length : 0;
    if (*p == ELEM_INTEGER && room >= code_header_size(ELEM_INTEGER))
        return code_header_size(ELEM_INTEGER);
    return any_value_size(octets_of(p, room));
}

/* Reads the list at `p`. Returns `bound` if it is regular, or else the element that is not. */
static const uint8_t *read_list(const uint8_t *p, const uint8_t *bound, regular_list *found)
{
    open_list outer[DEEPEST];
    open_list list;
    uint32_t depth = 0;
    uint32_t elements = 0;

    if (!code_is_list(*p) || !enter(&list, p, bound))
        return p;
    for (p = list.first;; elements++) {
        if ((p == list.end) != (list.left == 0))
            return p;
        if (p == list.end && depth == 0)
            break;
        if (p == list.end) {
            p++;
            list = outer[--depth];
            continue;
        }

        size_t size = list.is_paired ? name_size(&list, p) : 0;

        if (list.is_paired && size == 0)
            return p;
        p += size;
        elements += list.is_paired;
        list.left--;
        if (code_is_list(*p) && depth < DEEPEST) {
            outer[depth++] = list;
            if (!enter(&list, p, list.end))
                return p;
            found->depth = MAX(found->depth, depth);
            p = list.first;
        } else if ((size = value_size(&list, p)) > 0) {
            p += size;
        } else {
            return p;
        }
    }
    found->elements = elements;
    return bound;
}

/* No octet is read more than twice, since a list around the place of a failure is not tried. */
static void search(regular_lists *known, const elem_cursor *cursor, const elem_level *level)
{
    regular_list found = {.offset = (uint32_t)level->offset};

    known->searched = level->offset + 1;
    if (level->end - level->offset < SMALLEST || level->offset > UINT32_MAX ||
        (level->offset < known->irregular_at && known->irregular_at <= level->end))
        return;

    const uint8_t *bound = cursor->data + level->end + 1;
    const uint8_t *stop = read_list(cursor->data + level->offset, bound, &found);

    if (stop != bound) {
        known->irregular_at = MAX(known->irregular_at, (size_t)(stop - cursor->data));
        return;
    }
    if (known->count == known->room) {
        known->room = 2 * known->room + 8;
        known->items = g_renew(regular_list, known->items, known->room);
    }
    known->items[known->count++] = found;
    known->searched = level->end;
}

const regular_list *regular_skip(regular_lists *known, elem_cursor *cursor, size_t *next)
{
    elem_level *level = &cursor->levels[cursor->depth - 1];

    /* Where the count of a list around it ends inside it, only the cursor can tell what is what. */
    if (cursor->depth == 1 || level->end >= cursor->size || level->fence != level->end)
        return NULL;
    if (level->offset >= known->searched)
        search(known, cursor, level);
    while (*next < known->count && known->items[*next].offset < level->offset)
        ++*next;
    if (*next == known->count || known->items[*next].offset != level->offset ||
        known->items[*next].depth > cursor->max_depth - cursor->depth)
        return NULL;
    cursor->position = level->end;
    level->members = level_claimed_members(level);
    return &known->items[*next];
}
