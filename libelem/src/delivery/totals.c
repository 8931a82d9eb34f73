#include "delivery/totals.h"

#include "base/calendar.h"
#include "delivery/fields.h"

/* One mail, to one receiver or to all. */
typedef struct sending {
    int64_t start;
    union {
        int64_t last_sent; /* it matters only where there was no answer */
        int64_t delay;
    };
    uint32_t key;
    uint32_t repair_requests : 26;
    uint32_t is_aside : 1;
    uint32_t confirmed : 1;
    uint32_t answered : 1;
    uint32_t has_delay : 1;
    uint32_t waiting : 1;
    uint32_t has_key : 1;
} sending;

/* What is kept of each mail's verdict, since a late bounce may change it. */
enum {
    MARK_STATE = 3,
    MARK_WAITING = 4,
    MARK_FAILED = 8,
    MARK_KNOWN = 16,
    MOST_REQUESTS = (1 << 26) - 1
};

typedef struct priority_total {
    delivery_row row;
    GArray *delays; /* NULL until it has a mail */
} priority_total;

struct delivery_totals {
    GArray *marks; /* an octet by each index */
    GArray *to_receivers;
    priority_total by_priority[UINT8_MAX + 1];
    /* Of the account that is being reported. */
    guint index;
    bool is_aside;
    uint8_t mark;
    int64_t last_sent;
    sending mail;
    sending receiver;
};

delivery_totals *totals_new(elem_decoder *decoder)
{
    static const elem_field *const needed[] = {
        &delivery_account,        &delivery_account_of,     &delivery_state_name,
        &delivery_waiting,        &delivery_failed,         &delivery_delay,
        &delivery_start,          &delivery_last_sent,      &delivery_priority,
        &delivery_late_bounce,    &delivery_receiver,       &delivery_receiver_id,
        &delivery_receiver_state, &delivery_receiver_delay, &delivery_receiver_repairs};
    delivery_totals *totals = g_new0(delivery_totals, 1);

    totals->marks = g_array_new(FALSE, TRUE, 1);
    totals->to_receivers = g_array_new(FALSE, FALSE, sizeof(sending));
    for (size_t i = 0; i < G_N_ELEMENTS(needed); i++)
        elem_decoder_select(decoder, needed[i], true);
    return totals;
}

void totals_set_aside(delivery_totals *totals, bool is_aside)
{
    totals->is_aside = is_aside;
}

static void add_to_row(delivery_row *row, GArray *delays, const sending *one)
{
    row->mails++;
    row->confirmed += one->confirmed;
    row->waiting += one->waiting;
    row->repair_requests += one->repair_requests;
    if (one->has_delay)
        g_array_append_vals(delays, &one->delay, 1);
}

static void add_to_priority(delivery_totals *totals, const sending *mail)
{
    priority_total *total = &totals->by_priority[mail->key & UINT8_MAX];

    if (total->delays == NULL)
        total->delays = g_array_new(FALSE, FALSE, sizeof(int64_t));
    total->row.key = mail->key;
    add_to_row(&total->row, total->delays, mail);
}

static void set_mark(const delivery_totals *totals, uint8_t mark)
{
    if (totals->is_aside)
        return;
    g_array_set_size(totals->marks, MAX(totals->marks->len, totals->index + 1));

    uint8_t *kept = &g_array_index(totals->marks, uint8_t, totals->index);

    /* A late bounce may come before an account that was postponed. */
    if ((*kept & MARK_STATE) != DELIVERY_BOUNCED)
        *kept = mark | MARK_KNOWN;
}

static void note_group(delivery_totals *totals, const elem_event *event)
{
    const elem_field *field = event->field;
    bool opens = event->kind == ELEM_EVENT_OPEN;

    if (field == &delivery_account && opens) {
        totals->mail = (sending){0};
        totals->last_sent = 0;
    } else if (field == &delivery_account) {
        set_mark(totals, totals->mark);
        if (totals->mail.has_key && !totals->is_aside)
            add_to_priority(totals, &totals->mail);
    } else if (field == &delivery_receiver && opens) {
        totals->receiver = (sending){.start = totals->mail.start,
                                     .last_sent = totals->last_sent,
                                     .is_aside = totals->is_aside};
    } else if (field == &delivery_receiver) {
        g_array_append_val(totals->to_receivers, totals->receiver);
    } else if (field == &delivery_late_bounce && !opens) {
        set_mark(totals, DELIVERY_BOUNCED | MARK_FAILED);
    }
}

static int64_t nanoseconds_of(elem_time time)
{
    return (int64_t)((uint64_t)time.seconds * NANOSECONDS + (uint64_t)time.nanoseconds);
}

static void note_receiver(delivery_totals *totals, const elem_field *field, elem_value value)
{
    sending *to = &totals->receiver;

    if (field == &delivery_receiver_id) {
        to->key = (uint32_t)value.number;
    } else if (field == &delivery_receiver_state) {
        to->answered = !octets_are(value.octets, "silent");
        to->confirmed = to->answered && !octets_are(value.octets, "partial");
        to->waiting = !to->confirmed && totals->mail.waiting;
    } else if (field == &delivery_receiver_delay) {
        to->delay = value.integer;
        to->has_delay = true;
    } else if (field == &delivery_receiver_repairs) {
        to->repair_requests = MIN(value.number, MOST_REQUESTS) & MOST_REQUESTS;
    }
}

void totals_note(delivery_totals *totals, const elem_event *event)
{
    const elem_field *field = event->field;
    sending *mail = &totals->mail;

    if (field->id / VOCABULARY_MAX_ROWS != VOCABULARY_DELIVERY)
        return;
    if (field->type == ELEM_TYPE_GROUP) {
        note_group(totals, event);
    } else if (field == &delivery_account_of) {
        totals->index = (guint)event->value.number;
    } else if (field == &delivery_state_name) {
        totals->mark = (uint8_t)text_keyword(event->value.octets, delivery_state_names);
        mail->confirmed = totals->mark == DELIVERY_CONFIRMED;
    } else if (field == &delivery_waiting) {
        totals->mark |= MARK_WAITING;
        mail->waiting = true;
    } else if (field == &delivery_failed) {
        totals->mark |= MARK_FAILED;
    } else if (field == &delivery_delay) {
        mail->delay = event->value.integer;
        mail->has_delay = true;
    } else if (field == &delivery_start || field == &delivery_last_sent) {
        *(field == &delivery_start ? &mail->start : &totals->last_sent) =
            nanoseconds_of(event->value.time);
    } else if (field == &delivery_priority) {
        mail->key = (uint32_t)event->value.number;
        mail->has_key = true;
    } else {
        note_receiver(totals, field, event->value);
    }
}

static int compare(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static gint compare_sendings(gconstpointer a, gconstpointer b)
{
    const sending *left = a;
    const sending *right = b;

    return left->key != right->key ? compare(left->key, right->key)
                                   : compare(left->start, right->start);
}

static gint compare_delays(gconstpointer a, gconstpointer b)
{
    return compare(*(const int64_t *)a, *(const int64_t *)b);
}

static gint compare_silences(gconstpointer a, gconstpointer b)
{
    return compare(((const delivery_silence *)a)->from, ((const delivery_silence *)b)->from);
}

static void measure_delays(delivery_row *row, GArray *delays)
{
    const int64_t *sorted = (const int64_t *)(const void *)delays->data;
    size_t count = delays->len;

    row->delays = count;
    if (count == 0)
        return;
    g_array_sort(delays, compare_delays);
    row->delay_median = sorted[(count - 1) / 2] +
                        nanoseconds_between(sorted[(count - 1) / 2], sorted[count / 2]) / 2;
    row->delay_p95 = sorted[(count * 95 + 99) / 100 - 1];
}

/* Sorts the sendings, and makes a row for each key. */
static GArray *rows_of(GArray *sendings)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(delivery_row));
    GArray *delays = g_array_new(FALSE, FALSE, sizeof(int64_t));
    delivery_row row = {0};

    g_array_sort(sendings, compare_sendings);
    for (guint i = 0; i < sendings->len; i++) {
        const sending *one = &g_array_index(sendings, sending, i);

        row.key = one->key;
        if (!one->is_aside)
            add_to_row(&row, delays, one);
        if (row.mails == 0 || (i + 1 < sendings->len && one[1].key == one->key))
            continue;
        measure_delays(&row, delays);
        g_array_append_val(rows, row);
        g_array_set_size(delays, 0);
        row = (delivery_row){0};
    }
    g_array_unref(delays);
    return rows;
}

/* Mails that all still wait at the end of the capture may simply not have been answered yet. */
static GArray *silences_of(const GArray *sorted)
{
    GArray *silences = g_array_new(FALSE, FALSE, sizeof(delivery_silence));
    delivery_silence run = {0};
    bool all_wait = true;
    bool all_aside = true;

    for (guint i = 0; i < sorted->len; i++) {
        const sending *one = &g_array_index(sorted, sending, i);

        if (!one->answered) {
            run = (delivery_silence){one->key, run.transfers + 1,
                                     run.transfers > 0 ? run.from : one->start,
                                     MAX(run.to, one->last_sent)};
            all_wait &= one->waiting;
            all_aside &= one->is_aside;
        }
        if (!one->answered && i + 1 < sorted->len && one[1].key == one->key)
            continue;
        if (run.transfers >= SILENCE_TRANSFERS && !all_aside && (one->answered || !all_wait))
            g_array_append_val(silences, run);
        run = (delivery_silence){0};
        all_wait = all_aside = true;
    }
    g_array_sort(silences, compare_silences);
    return silences;
}

delivery_summary totals_finish(delivery_totals *totals)
{
    delivery_summary summary = {.receivers = rows_of(totals->to_receivers),
                                .priorities = g_array_new(FALSE, FALSE, sizeof(delivery_row))};

    for (size_t i = 0; i < G_N_ELEMENTS(totals->by_priority); i++) {
        priority_total *total = &totals->by_priority[i];

        if (total->delays == NULL)
            continue;
        measure_delays(&total->row, total->delays);
        g_array_append_val(summary.priorities, total->row);
        g_array_unref(total->delays);
    }
    summary.silences = silences_of(totals->to_receivers);
    for (guint i = 0; i < totals->marks->len; i++) {
        uint8_t mark = g_array_index(totals->marks, uint8_t, i);

        summary.mails[mark & MARK_STATE] += (mark & MARK_KNOWN) != 0;
        summary.waiting += (mark & MARK_WAITING) != 0;
        summary.failed += (mark & MARK_FAILED) != 0;
    }
    g_array_unref(totals->marks);
    g_array_unref(totals->to_receivers);
    g_free(totals);
    return summary;
}

void delivery_summary_clear(delivery_summary *summary)
{
    g_array_unref(summary->receivers);
    g_array_unref(summary->priorities);
    g_array_unref(summary->silences);
}
