/*
 * Equal items at both ends are paired first. A long rest is cut at anchors, as in patience diff:
 * items that share a feature that no other has. Between anchors, the edit distance decides, a
 * window at a time. So the time is linear but for the sorting.
 */
#include "impdump/diff/align.h"

#include <stdlib.h>

enum {
    WINDOW = 128,
    ANCHOR_FEATURES = 1 << 22, /* the most that are sorted at once, beside each item's digest */
    GAP_COST = 1 << 10         /* of an item without a partner */
};

/* The items [from, to) of each side. */
typedef struct stretch {
    uint32_t from[SIDES];
    uint32_t to[SIDES];
} stretch;

typedef struct aligner {
    const sequence *sides;
    uint64_t effort;
    bool exact;
} aligner;

/* A hash, and the item that has it. */
typedef struct mark {
    uint64_t hash;
    uint32_t side;
    uint32_t index;
} mark;

typedef struct anchor {
    uint32_t index[SIDES];
    uint32_t previous; /* in the longest chain that ends here */
} anchor;

typedef struct profile {
    uint64_t features[MOST_FEATURES]; /* sorted */
    size_t count;
} profile;

static int compare_numbers(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

static int compare_hashes(const void *a, const void *b)
{
    return compare_numbers(*(const uint64_t *)a, *(const uint64_t *)b);
}

static int compare_marks(const void *a, const void *b)
{
    const mark *left = a;
    const mark *right = b;

    if (left->hash != right->hash)
        return compare_numbers(left->hash, right->hash);
    return left->side != right->side ? compare_numbers(left->side, right->side)
                                     : compare_numbers(left->index, right->index);
}

static void add_mark(GArray *marks, uint64_t hash, uint32_t side, uint32_t index)
{
    g_array_append_vals(marks, &(mark){hash, side, index}, 1);
}

/* Of the sorted marks that have the hash of the one at `start`, those of each side. */
static stretch run_at(const GArray *marks, uint32_t start)
{
    const mark *all = &g_array_index(marks, mark, 0);
    uint32_t next = start;
    stretch run;

    for (uint32_t side = 0; side < SIDES; side++) {
        run.from[side] = next;
        while (next < marks->len && all[next].hash == all[start].hash && all[next].side == side)
            next++;
        run.to[side] = next;
    }
    return run;
}

static uint32_t length_of(const stretch *part, size_t side)
{
    return part->to[side] - part->from[side];
}

static bool has_both(const stretch *part)
{
    return length_of(part, 0) > 0 && length_of(part, 1) > 0;
}

static bool are_equal(const sequence *sides, uint32_t a, uint32_t b)
{
    return sides[0].items[a].digest == sides[1].items[b].digest;
}

static void join(const sequence *sides, uint32_t a, uint32_t b)
{
    sides[0].items[a].partner = b;
    sides[1].items[b].partner = a;
}

static bool spend(aligner *work, uint64_t steps)
{
    bool enough = steps <= work->effort;

    work->effort -= enough ? steps : work->effort;
    work->exact &= enough;
    return enough;
}

static void join_equal_ends(const sequence *sides, stretch *part)
{
    while (has_both(part) && are_equal(sides, part->from[0], part->from[1]))
        join(sides, part->from[0]++, part->from[1]++);
    while (has_both(part) && are_equal(sides, part->to[0] - 1, part->to[1] - 1))
        join(sides, --part->to[0], --part->to[1]);
}

static profile *profiles_of(const sequence *side, uint32_t from, uint32_t count, uint64_t *total)
{
    profile *all = g_new(profile, count);

    for (uint32_t i = 0; i < count; i++) {
        all[i].count = side->features(side->context, from + i, all[i].features, MOST_FEATURES);
        qsort(all[i].features, all[i].count, sizeof(uint64_t), compare_hashes);
        *total += all[i].count;
    }
    return all;
}

/* For unequal items: just under that of one gap if one feature differs, rising towards that of two.
 */
static uint32_t cost_of_change(const profile *a, const profile *b)
{
    size_t common = 0;

    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        int order = compare_numbers(a->features[i], b->features[j]);

        common += order == 0;
        i += order <= 0;
        j += order >= 0;
    }

    /* What the larger has besides is likely one inserted member, the more so the better the rest
     * fits. */
    size_t fewer = MIN(a->count, b->count);
    size_t besides = (MAX(a->count, b->count) - fewer) * (fewer - common + 1) / (fewer + 1);
    uint32_t differing = (uint32_t)MAX(fewer - common + besides, 1);

    return 2 * GAP_COST * differing / (differing + 1) - 1;
}

/* At [i * (size[1] + 1) + j], the least cost of the window's items from i and from j on. */
static uint32_t *edit_costs(aligner *work, const stretch *part, const uint32_t *size)
{
    const sequence *sides = work->sides;
    uint64_t features[SIDES] = {0};
    profile *a = profiles_of(&sides[0], part->from[0], size[0], &features[0]);
    profile *b = profiles_of(&sides[1], part->from[1], size[1], &features[1]);
    size_t row = size[1] + 1;
    uint32_t *costs = g_new(uint32_t, (size[0] + 1) * row);

    spend(work, (features[0] + size[0]) * size[1] + (features[1] + size[1]) * size[0]);
    for (uint32_t i = size[0] + 1; i-- > 0;) {
        for (uint32_t j = size[1] + 1; j-- > 0;) {
            uint32_t *cost = &costs[i * row + j];

            if (i == size[0] || j == size[1]) {
                *cost = (size[0] - i + size[1] - j) * GAP_COST;
                continue;
            }

            bool equal = are_equal(sides, part->from[0] + i, part->from[1] + j);

            *cost = MIN(cost[row + 1] + (equal ? 0 : cost_of_change(&a[i], &b[j])),
                        MIN(cost[1], cost[row]) + GAP_COST);
        }
    }
    g_free(a);
    g_free(b);
    return costs;
}

/* Settles the first items. Only the first half of a window that the items outrun is believed. */
static void align_window(aligner *work, stretch *part)
{
    uint32_t size[SIDES] = {MIN(length_of(part, 0), WINDOW), MIN(length_of(part, 1), WINDOW)};
    bool whole = length_of(part, 0) <= WINDOW && length_of(part, 1) <= WINDOW;
    uint32_t *costs = edit_costs(work, part, size);
    size_t row = size[1] + 1;
    uint32_t i = 0;
    uint32_t j = 0;

    while (i < size[0] && j < size[1] && (whole || MAX(i, j) < WINDOW / 2)) {
        const uint32_t *cost = &costs[i * row + j];

        if (*cost == cost[row] + GAP_COST)
            i++;
        else if (*cost == cost[1] + GAP_COST)
            j++;
        else
            join(work->sides, part->from[0] + i++, part->from[1] + j++);
    }
    part->from[0] += i;
    part->from[1] += j;
    g_free(costs);
}

static void align_between_anchors(aligner *work, stretch part)
{
    for (join_equal_ends(work->sides, &part); has_both(&part);
         join_equal_ends(work->sides, &part)) {
        if ((length_of(&part, 0) == 1 && length_of(&part, 1) == 1) || !spend(work, 1))
            join(work->sides, part.from[0]++, part.from[1]++);
        else
            align_window(work, &part);
    }
}

/* A mark for each feature that just one item of each side has. Its hash is their two indices. */
static GArray *votes_in(aligner *work, const stretch *part)
{
    size_t room = MIN(ANCHOR_FEATURES / (length_of(part, 0) + length_of(part, 1)), MOST_FEATURES);
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(mark));
    GArray *votes = g_array_new(FALSE, FALSE, sizeof(mark));
    uint64_t features[MOST_FEATURES];

    for (uint32_t side = 0; side < SIDES; side++) {
        const sequence *one = &work->sides[side];

        for (uint32_t i = part->from[side]; i < part->to[side]; i++) {
            size_t count = room > 0 && one->items[i].compound && work->effort > 0
                               ? one->features(one->context, i, features, room)
                               : 0;

            spend(work, count * g_bit_storage(marks->len));
            add_mark(marks, one->items[i].digest, side, i);
            while (count > 0)
                add_mark(marks, features[--count], side, i);
        }
    }
    g_array_sort(marks, compare_marks);
    for (stretch run = {0}; run.to[1] < marks->len;) {
        run = run_at(marks, run.to[1]);
        if (length_of(&run, 0) == 1 && length_of(&run, 1) == 1)
            add_mark(votes,
                     (uint64_t)g_array_index(marks, mark, run.from[0]).index << 32 |
                         g_array_index(marks, mark, run.from[1]).index,
                     0, 0);
    }
    g_array_unref(marks);
    g_array_sort(votes, compare_marks);
    return votes;
}

/* For each item of the first side that has votes, in order, the partner with the most. */
static GArray *anchors_in(aligner *work, const stretch *part)
{
    GArray *votes = votes_in(work, part);
    GArray *anchors = g_array_new(FALSE, FALSE, sizeof(anchor));
    uint32_t most = 0;

    for (stretch run = {0}; run.to[1] < votes->len;) {
        run = run_at(votes, run.to[1]);

        uint64_t both = g_array_index(votes, mark, run.from[0]).hash;
        anchor next = {{(uint32_t)(both >> 32), (uint32_t)both}, NO_PARTNER};
        bool rival = anchors->len > 0 &&
                     g_array_index(anchors, anchor, anchors->len - 1).index[0] == next.index[0];

        if (rival && length_of(&run, 0) <= most)
            continue;
        most = length_of(&run, 0);
        g_array_append_val(g_array_set_size(anchors, anchors->len - rival), next);
    }
    g_array_unref(votes);
    return anchors;
}

/* Links the longest chain of anchors that rises on both sides. Returns its last, or NO_PARTNER. */
static uint32_t chain_anchors(GArray *anchors)
{
    uint32_t *ends = g_new(uint32_t, anchors->len + 1); /* [n] ends the best chain of n */
    uint32_t longest = 0;

    ends[0] = NO_PARTNER;
    for (uint32_t i = 0; i < anchors->len; i++) {
        anchor *next = &g_array_index(anchors, anchor, i);
        uint32_t low = 0;

        for (uint32_t high = longest; low < high;) {
            uint32_t middle = (low + high + 1) / 2;

            if (g_array_index(anchors, anchor, ends[middle]).index[1] < next->index[1])
                low = middle;
            else
                high = middle - 1;
        }
        next->previous = ends[low];
        ends[low + 1] = i;
        longest = MAX(longest, low + 1);
    }

    uint32_t last = ends[longest];

    g_free(ends);
    return last;
}

/* Settles all from the first anchor on, and leaves `part` what is before it. */
static void align_at_anchors(aligner *work, stretch *part)
{
    GArray *anchors = anchors_in(work, part);

    for (uint32_t i = chain_anchors(anchors); i != NO_PARTNER;
         i = g_array_index(anchors, anchor, i).previous) {
        const uint32_t *at = g_array_index(anchors, anchor, i).index;

        align_between_anchors(work, (stretch){{at[0] + 1, at[1] + 1}, {part->to[0], part->to[1]}});
        join(work->sides, at[0], at[1]);
        part->to[0] = at[0];
        part->to[1] = at[1];
    }
    g_array_unref(anchors);
}

static void rejoin(const sequence *sides, const uint32_t *index, bool moved)
{
    for (size_t side = 0; side < SIDES; side++) {
        aligned_item *item = &sides[side].items[index[side]];

        if (item->partner != NO_PARTNER)
            sides[!side].items[item->partner].partner = NO_PARTNER;
        item->moved = moved;
    }
    join(sides, index[0], index[1]);
}

/* Pairs equal items that are left over. `moved` ones include lists that have an unequal partner. */
static void join_equal_items(const sequence *sides, bool moved)
{
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(mark));

    for (uint32_t side = 0; side < SIDES; side++) {
        for (uint32_t i = 0; i < sides[side].count; i++) {
            const aligned_item *item = &sides[side].items[i];

            if (item->partner == NO_PARTNER ||
                (moved && item->compound &&
                 item->digest != sides[!side].items[item->partner].digest))
                add_mark(marks, item->digest, side, i);
        }
    }
    g_array_sort(marks, compare_marks);
    for (stretch run = {0}; run.to[1] < marks->len;) {
        for (run = run_at(marks, run.to[1]); has_both(&run);)
            rejoin(sides,
                   (const uint32_t[]){g_array_index(marks, mark, run.from[0]++).index,
                                      g_array_index(marks, mark, run.from[1]++).index},
                   moved);
    }
    g_array_unref(marks);
}

void align_unordered(const sequence sides[SIDES])
{
    join_equal_items(sides, false);
}

bool align_ordered(const sequence sides[SIDES], uint64_t *effort)
{
    aligner work = {sides, *effort, true};
    stretch part = {.to = {sides[0].count, sides[1].count}};

    join_equal_ends(sides, &part);
    if (!has_both(&part))
        return true;
    if (MAX(length_of(&part, 0), length_of(&part, 1)) > WINDOW)
        align_at_anchors(&work, &part);
    align_between_anchors(&work, part);
    join_equal_items(sides, true);
    *effort = work.effort;
    return work.exact;
}
