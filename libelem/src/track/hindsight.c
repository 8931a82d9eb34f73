/* Cases and their verdicts: see tracker.h. */
#include "track/tracker.h"

typedef struct postponed_news {
    uint32_t frame;
    guint number;
} postponed_news;

static bool take_room(elem_tracker *tracker, uint64_t size)
{
    if (tracker->mode != HINDSIGHT_GATHER || size > tracker->hindsight_room)
        return false;
    tracker->hindsight_room -= size;
    return true;
}

uint64_t tracker_open_case(elem_tracker *tracker)
{
    /* The array doubles as it grows. */
    if (tracker->pass.cases == tracker->verdicts->len && take_room(tracker, 2 * sizeof(void *)))
        g_ptr_array_add(tracker->verdicts, NULL);
    return ++tracker->pass.cases;
}

const void *tracker_verdict(const elem_tracker *tracker, uint64_t number)
{
    return number - 1 < tracker->verdicts->len ? tracker->verdicts->pdata[number - 1] : NULL;
}

bool tracker_keep(uint64_t number, elem_finding *verdict, size_t size)
{
    elem_tracker *tracker = verdict->tracker;

    if (number - 1 >= tracker->verdicts->len || !take_room(tracker, size + BUDGET_OVERHEAD))
        return false;
    tracker->verdicts->pdata[number - 1] = verdict;
    return true;
}

static void postpone(const elem_finding *verdict, uint64_t number)
{
    postponed_news added = {verdict->packet.frame, (guint)number};

    if (verdict->tracker->postponed != NULL)
        g_array_append_val(verdict->tracker->postponed, added);
}

static elem_finding head_of(elem_octets record)
{
    elem_finding head;

    shelf_read(&record, &head, sizeof head);
    return head;
}

void tracker_settle(uint64_t number, elem_finding *verdict, size_t size, bool news)
{
    const elem_tracker *tracker = verdict->tracker;
    bool known = tracker_verdict(tracker, number) != NULL || tracker_has_shelved(tracker, number);
    bool kept = !known && tracker_keep(number, verdict, size);

    if (kept && news)
        postpone(verdict, number);
    else if (!known && news)
        tracker_yield(verdict, true);
    else if (!kept)
        elem_finding_free(verdict);
}

bool tracker_shelve(elem_tracker *tracker, uint64_t number, elem_octets verdict)
{
    elem_finding head = head_of(verdict);
    GArray *places = tracker->shelved;
    uint64_t added = number - MIN(number, places->len);

    if (number - 1 >= tracker->verdicts->len || !take_room(tracker, added * 2 * sizeof(uint64_t)))
        return false;
    if (!tracker_has_shelved(tracker, number))
        postpone(&head, number);
    g_array_set_size(places, places->len + (guint)added);
    g_array_index(places, uint64_t, number - 1) = tracker->shelf->put(tracker->shelf, verdict);
    return true;
}

elem_finding *tracker_shelved(const elem_tracker *tracker, uint64_t number)
{
    if (!tracker_has_shelved(tracker, number))
        return NULL;

    elem_octets record =
        tracker->shelf->get(tracker->shelf, g_array_index(tracker->shelved, uint64_t, number - 1));

    return head_of(record).class->unpack(record);
}

void *tracker_amend(elem_tracker *tracker, uint64_t number, size_t size)
{
    if (tracker_verdict(tracker, number) == NULL || !take_room(tracker, size))
        return NULL;
    return tracker->verdicts->pdata[number - 1];
}

void tracker_settle_here(elem_tracker *tracker, uint64_t number)
{
    static const finding_class class = {0};

    tracker_settle(number,
                   finding_new(tracker, &class, sizeof(elem_finding), &tracker->pass.packet),
                   sizeof(elem_finding), false);
}

uint32_t tracker_settled_in(const elem_tracker *tracker, uint64_t number)
{
    const elem_finding *verdict = tracker_verdict(tracker, number);

    return verdict != NULL ? verdict->packet.frame : 0;
}

void tracker_postpone_news(elem_tracker *tracker)
{
    tracker->postponed = g_array_new(FALSE, FALSE, sizeof(postponed_news));
}

static gint compare_news(gconstpointer a, gconstpointer b)
{
    const postponed_news *left = a;
    const postponed_news *right = b;

    if (left->frame != right->frame)
        return left->frame < right->frame ? -1 : 1;
    return (left->number > right->number) - (left->number < right->number);
}

void tracker_yield_postponed(elem_tracker *tracker)
{
    GArray *all = g_steal_pointer(&tracker->postponed);

    if (all == NULL)
        return;
    g_array_sort(all, compare_news);
    for (guint i = 0; i < all->len; i++) {
        guint number = g_array_index(all, postponed_news, i).number;
        elem_finding *verdict = g_steal_pointer(&tracker->verdicts->pdata[number - 1]);

        tracker_yield(verdict != NULL ? verdict : tracker_shelved(tracker, number), true);
    }
    g_array_unref(all);
}
