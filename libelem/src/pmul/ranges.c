#include "pmul/ranges.h"

#include "base/text.h"

#include <stdlib.h>

void ranges_add(GArray **set, pdu_range range)
{
    if (*set == NULL)
        *set = g_array_new(FALSE, FALSE, sizeof range);

    pdu_range *all = (pdu_range *)(void *)(*set)->data;
    guint first = 0;

    /* Find the first range that touches the new one or lies after it. */
    for (guint end = (*set)->len; first < end;) {
        guint middle = first + (end - first) / 2;

        if (all[middle].last + 1 < range.first)
            first = middle + 1;
        else
            end = middle;
    }

    guint after = first;

    for (; after < (*set)->len && all[after].first <= range.last + 1; after++)
        range = (pdu_range){MIN(range.first, all[after].first), MAX(range.last, all[after].last)};
    if (after == first) {
        g_array_insert_val(*set, first, range);
        return;
    }
    all[first] = range;
    if (after > first + 1)
        g_array_remove_range(*set, first + 1, after - first - 1);
}

void range_append(GString *out, pdu_range range)
{
    text_append_uint(out, range.first);
    if (range.last != range.first)
        text_append_uint(g_string_append_c(out, '-'), range.last);
}

void ranges_append(GString *out, const GArray *set)
{
    for (guint i = 0; set != NULL && i < set->len; i++) {
        if (i > 0)
            g_string_append_c(out, ' ');
        range_append(out, g_array_index(set, pdu_range, i));
    }
}

static int compare_number(const void *key, const void *item)
{
    uint16_t number = *(const uint16_t *)key;
    const pdu_range *range = item;

    return (number > range->last) - (number < range->first);
}

bool ranges_have(const GArray *set, uint16_t number)
{
    return set != NULL &&
           bsearch(&number, set->data, set->len, sizeof(pdu_range), compare_number) != NULL;
}

GArray *ranges_take(GArray **set, const GArray *wanted)
{
    GArray *taken = NULL;
    GArray *left = NULL;
    guint next = 0;

    for (guint i = 0; *set != NULL && i < (*set)->len; i++) {
        pdu_range range = g_array_index(*set, pdu_range, i);

        for (uint32_t from = range.first; from <= range.last;) {
            while (wanted != NULL && next < wanted->len &&
                   g_array_index(wanted, pdu_range, next).last < from)
                next++;

            const pdu_range *other = wanted != NULL && next < wanted->len
                                         ? &g_array_index(wanted, pdu_range, next)
                                         : NULL;
            bool inside = other != NULL && other->first <= from;
            uint32_t to = other == NULL ? range.last
                                        : MIN(range.last, inside ? other->last : other->first - 1U);

            ranges_add(inside ? &taken : &left, (pdu_range){(uint16_t)from, (uint16_t)to});
            from = to + 1;
        }
    }
    g_clear_pointer(set, g_array_unref);
    *set = left;
    return taken;
}
