#include "pmul/watch.h"

#include "base/calendar.h"
#include "pmul/sleepers.h"

static bool is_watched(const transfer *t)
{
    return t->tracker->tells_events && awaits_verdict(t);
}

static void tell(transfer *t, transfer_event event)
{
    event.account = &t->account;
    t->client->tell(t->tracker, &event, &t->table->events);
}

void watch_tell(transfer *t, transfer_event_kind kind, const account_receiver *receiver)
{
    if (is_watched(t))
        tell(t, (transfer_event){
                    .kind = kind, .receiver = receiver, .packet = t->tracker->pass.packet});
}

static void tell_ending(transfer *t, transfer_ending ending, int64_t time)
{
    t->account.ending = ending;
    transfer_note_doubt(t);
    if (!t->superseded)
        transfer_note_shortfall(t, UINT32_MAX);
    tell(t, (transfer_event){.kind = EVENT_ENDING, .packet = {t->last.frame, t->last.tag, time}});
    if (!t->superseded)
        shortfall_clear(&t->account.shortfall);
}

/*
 * When a Discard PDU or the expiry is told: once the PDUs pause, since some may have been
 * overtaken, and a sender whose clock is behind sends only what has expired.
 */
static int64_t final_alarm(const transfer_account *account)
{
    return MAX(account->discarded ? 0 : account_expires_at(account), account_quiet_at(account, 1));
}

static transfer_ending final_ending(const transfer_account *account)
{
    return account->discarded ? ENDING_DISCARDED : ENDING_EXPIRED;
}

static gint compare_alarms(gconstpointer a, gconstpointer b, gpointer unused)
{
    const transfer *left = a;
    const transfer *right = b;

    (void)unused;
    return watch_order(left->alarm_time, left->account.index, right->alarm_time,
                       right->account.index);
}

void watch_end(transfer *t)
{
    g_clear_pointer(&t->alarm, g_sequence_remove);
}

void watch_update(transfer *t)
{
    const transfer_account *account = &t->account;

    watch_end(t);
    if (!is_watched(t) || (account_is_whole(account) && account_is_confirmed(account)))
        return;
    t->alarm_time = account->ending < final_ending(account) ? final_alarm(account) : INT64_MAX;
    if (account->ending < ENDING_QUIET)
        t->alarm_time =
            MIN(t->alarm_time, account_quiet_at(account, t->tracker->decoder->quiet_time));
    if (t->alarm_time < INT64_MAX)
        t->alarm = g_sequence_insert_sorted(t->table->alarms, t, compare_alarms, NULL);
}

void watch_yield(transfer_table *table)
{
    elem_finding *event;

    while ((event = g_queue_pop_head(&table->events)) != NULL)
        tracker_yield(event, event->packet.frame != table->tracker->pass.packet.frame ||
                                 event->packet.time != table->tracker->pass.packet.time);
}

void watch_advance(transfer_table *table)
{
    for (;;) {
        transfer *t = g_sequence_is_empty(table->alarms)
                          ? NULL
                          : g_sequence_get(g_sequence_get_begin_iter(table->alarms));

        if (sleepers_ring(table, t))
            continue;
        if (t == NULL || t->alarm_time > table->tracker->pass.now)
            break;
        if (is_watched(t))
            tell_ending(t,
                        t->alarm_time == final_alarm(&t->account) ? final_ending(&t->account)
                                                                  : ENDING_QUIET,
                        t->alarm_time);
        watch_update(t);
        watch_yield(table);
        sleepers_enforce(table);
    }
}
