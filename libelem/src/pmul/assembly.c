#include "pmul/assembly.h"

#include "track/budget.h"

enum {
    /* Guesses may cost this many times the octets received, and this much to begin with. */
    GUESS_FACTOR = 32,
    GUESS_ALLOWANCE = 1 << 16,
    LOOKUP_COST = 64,
    /* Enough for the envelope and the headers. */
    MAX_LEADING = 1 << 14
};

static gint compare_numbers(gconstpointer a, gconstpointer b, gpointer unused)
{
    (void)unused;
    return GPOINTER_TO_INT(a) - GPOINTER_TO_INT(b);
}

static size_t footprint_of(const fragment *piece)
{
    return piece != NULL ? sizeof *piece + piece->size + BUDGET_OVERHEAD : 0;
}

const fragment *assembly_find(const assembly *parts, uint32_t number)
{
    return parts->fragments != NULL ? g_tree_lookup(parts->fragments, GUINT_TO_POINTER(number))
                                    : NULL;
}

void assembly_put(assembly *parts, uint16_t number, elem_octets data, uint32_t frame,
                  fragment_trust trust)
{
    fragment *piece = g_malloc(sizeof *piece + data.size);

    *piece = (fragment){frame, number, (uint16_t)data.size, trust};
    memcpy(piece->data, data.data, data.size);
    if (parts->fragments == NULL) {
        parts->fragments = g_tree_new_full(compare_numbers, NULL, NULL, g_free);
        parts->footprint = BUDGET_OVERHEAD;
    }
    parts->footprint += footprint_of(piece) - footprint_of(assembly_find(parts, number));
    parts->received += footprint_of(piece);
    g_tree_insert(parts->fragments, GUINT_TO_POINTER(number), piece);
    if (trust == TRUST_GOOD)
        parts->highest_good = MAX(parts->highest_good, number);
    if (number <= parts->hopeful.count)
        parts->hopeful = parts->sure;
}

static bool extend(const assembly *parts, prefix *run, fragment_trust least)
{
    const fragment *next;

    while (!ber_scan_done(&run->scan) && (next = assembly_find(parts, run->count + 1)) != NULL &&
           next->trust >= least) {
        ber_scan_feed(&run->scan, fragment_octets(next));
        run->count++;
        run->size += next->size;
    }
    return ber_scan_done(&run->scan);
}

bool assembly_is_whole(assembly *parts)
{
    return extend(parts, &parts->sure, TRUST_GOOD);
}

bool assembly_may_be_whole(assembly *parts, bool last)
{
    if (!last && parts->spent > GUESS_ALLOWANCE + GUESS_FACTOR * parts->received)
        return false;
    if (parts->hopeful.count < parts->sure.count)
        parts->hopeful = parts->sure;

    prefix before = parts->hopeful;
    bool whole = extend(parts, &parts->hopeful, TRUST_STALE);

    parts->spent += (uint64_t)(parts->hopeful.count - before.count) * LOOKUP_COST;
    parts->spent += parts->hopeful.size - before.size;
    /* A guess that has not changed has been tried, and a message cannot end before a good PDU. */
    if (!whole || (!last && parts->hopeful.count == before.count) ||
        parts->hopeful.count < parts->highest_good)
        return false;
    parts->spent += parts->hopeful.size;
    return true;
}

uint32_t assembly_unbroken(assembly *parts, fragment_trust trust)
{
    uint16_t *count = &parts->unbroken[trust == TRUST_GOOD];
    const fragment *next;

    while ((next = assembly_find(parts, *count + 1U)) != NULL && next->trust >= trust)
        ++*count;
    return *count;
}

uint32_t assembly_highest(const assembly *parts)
{
    GTreeNode *last = parts->fragments != NULL ? g_tree_node_last(parts->fragments) : NULL;

    return last != NULL ? ((const fragment *)g_tree_node_value(last))->number : 0;
}

elem_octets assembly_opening(const assembly *parts, uint32_t count, uint8_t *room, size_t size)
{
    size_t used = 0;

    for (uint32_t number = 1; number <= MIN(count, size) && used < size; number++) {
        const fragment *piece = assembly_find(parts, number);
        size_t taken = MIN(piece->size, size - used);

        memcpy(room + used, piece->data, taken);
        used += taken;
    }
    return octets_of(room, used);
}

GBytes *assembly_join(const assembly *parts, const prefix *joined)
{
    uint8_t *message = g_malloc(joined->size + 1);
    size_t size = 0;

    for (uint32_t number = 1; number <= joined->count; number++) {
        const fragment *piece = assembly_find(parts, number);

        memcpy(message + size, piece->data, piece->size);
        size += piece->size;
    }
    return g_bytes_new_take(message, size);
}

static GTreeNode *first_node(const assembly *parts)
{
    return parts->fragments != NULL ? g_tree_node_first(parts->fragments) : NULL;
}

void assembly_bequeath(assembly *parts, assembly *heir)
{
    for (GTreeNode *node = first_node(parts); node != NULL; node = g_tree_node_next(node))
        ((fragment *)g_tree_node_value(node))->trust = TRUST_STALE;
    *heir = (assembly){.fragments = parts->fragments, .footprint = parts->footprint};
    *parts = (assembly){0};
}

void assembly_clear(assembly *parts)
{
    if (parts->fragments != NULL)
        g_tree_destroy(parts->fragments);
    *parts = (assembly){0};
}

/* The number of the last PDU, by the outer BER length and the size of the first PDU; or 0. */
static uint32_t total_by_length(const fragment *first)
{
    ber_header outer;

    if (ber_read_header(fragment_octets(first), 0, &outer) != BER_OK || outer.indefinite ||
        outer.identifier != BER_SEQUENCE)
        return 0;

    uint64_t total = (outer.content + outer.length + first->size - 1) / first->size;

    return total <= UINT16_MAX ? (uint32_t)total : 0;
}

void shortfall_clear(shortfall *lack)
{
    g_clear_pointer(&lack->missing, g_array_unref);
    g_clear_pointer(&lack->cut, g_array_unref);
    g_clear_pointer(&lack->leading, g_bytes_unref);
}

shortfall assembly_shortfall(const assembly *parts, fragment_trust trust, uint32_t before,
                             message_extent extent, const GArray *cut)
{
    GString *leading = g_string_new(NULL);
    shortfall result = {0};
    uint32_t highest = 0;
    uint32_t by_length = 0;
    size_t first_size = 0;

    for (GTreeNode *node = first_node(parts); node != NULL; node = g_tree_node_next(node)) {
        const fragment *piece = g_tree_node_value(node);

        if (piece->trust < trust || piece->frame >= before)
            continue;
        if (extent.has_parity && by_length != 0 && piece->number > by_length)
            break;
        if (piece->number > highest + 1)
            ranges_add(&result.missing, (pdu_range){(uint16_t)(highest + 1), piece->number - 1});
        if (piece->number == 1) {
            by_length = extent.is_ber ? total_by_length(piece) : 0;
            first_size = piece->size;
        } else if (piece->number > by_length ||
                   (piece->number < by_length && piece->size != first_size)) {
            by_length = 0;
        }
        if (result.missing == NULL && leading->len < MAX_LEADING)
            append_octets(leading, fragment_octets(piece));
        highest = piece->number;
    }

    uint32_t last = by_length != 0 ? by_length : extent.total;
    uint32_t last_cut = cut != NULL ? g_array_index(cut, pdu_range, cut->len - 1).last : 0;

    if (MAX(last, last_cut) > highest)
        ranges_add(&result.missing,
                   (pdu_range){(uint16_t)(highest + 1), (uint16_t)MAX(last, last_cut)});
    result.highest = (uint16_t)highest;
    result.more = result.missing == NULL || last < MAX(highest, last_cut) || last == 0;
    result.cut = ranges_take(&result.missing, cut);
    result.leading = g_bytes_new(leading->str, leading->len);
    buffer_free(leading);
    return result;
}
