#include "impdump/report/delivery.h"

#include "base/calendar.h"

enum {
    FIRST_FAILED = 20 /* with their heading, they fit on one screen */
};

/* Mails from files have no index, and come after the others. */
static json_int_t rank_of(const json_t *mail)
{
    return member_integer(mail, "index") > 0 ? member_integer(mail, "index") : G_MAXINT64;
}

void report_note_failed(json_t *totals, const json_t *mail)
{
    static const char *const keys[] = {"index", "frame",   "time",           "delivery",
                                       "brief", "subject", "unconfirmed_by", "bounces"};
    json_t *entry = json_object();

    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        if (json_object_get(mail, keys[i]) != NULL)
            json_object_set(entry, keys[i], json_object_get(mail, keys[i]));
    }
    if (json_object_get(totals, "first_failed") == NULL)
        json_object_set_new(totals, "first_failed", json_array());

    json_t *listed = json_object_get(totals, "first_failed");
    size_t at = json_array_size(listed);

    while (at > 0 && rank_of(json_array_get(listed, at - 1)) > rank_of(entry))
        at--;
    if (at > 0 && member_integer(entry, "index") > 0 &&
        rank_of(json_array_get(listed, at - 1)) == rank_of(entry)) {
        json_object_update_missing(json_array_get(listed, at - 1), entry);
        json_decref(entry);
        return;
    }
    json_array_insert_new(listed, at, entry);
    json_array_remove(listed, FIRST_FAILED);
}

static json_t *json_of_buffer(GString *text)
{
    json_t *value = json_string(text->str);

    buffer_free(text);
    return value;
}

static json_t *json_of_id(uint32_t id)
{
    GString *text = g_string_new(NULL);

    text_append_ipv4(text, id);
    return json_of_buffer(text);
}

static json_t *json_of_time(int64_t time)
{
    GString *text = g_string_new(NULL);

    calendar_append_rfc3339(text, time_of_nanoseconds(time));
    return json_of_buffer(text);
}

static json_t *json_of_rows(const GArray *rows, bool are_receivers)
{
    json_t *all = json_array();

    for (guint i = 0; i < rows->len; i++) {
        const delivery_row *row = &g_array_index(rows, delivery_row, i);
        json_t *entry = are_receivers ? json_pack("{s:o}", "id", json_of_id(row->key))
                                      : json_pack("{s:i}", "priority", (int)row->key);

        member_add(entry, "mails", (json_int_t)row->mails);
        member_add(entry, "confirmed", (json_int_t)row->confirmed);
        member_add(entry, "waiting", (json_int_t)row->waiting);
        if (are_receivers)
            member_add(entry, "repair_requests", (json_int_t)row->repair_requests);
        if (row->delays > 0) {
            json_object_set_new(entry, "delay_median",
                                json_real((double)row->delay_median / (double)NANOSECONDS));
            json_object_set_new(entry, "delay_p95",
                                json_real((double)row->delay_p95 / (double)NANOSECONDS));
        }
        json_array_append_new(all, entry);
    }
    return all;
}

static json_t *json_of_silences(const GArray *silences)
{
    json_t *all = json_array();

    for (guint i = 0; i < silences->len; i++) {
        const delivery_silence *silence = &g_array_index(silences, delivery_silence, i);

        json_array_append_new(all, json_pack("{s:o, s:o, s:o, s:I}", "id", json_of_id(silence->id),
                                             "from", json_of_time(silence->from), "to",
                                             json_of_time(silence->to), "transfers",
                                             (json_int_t)silence->transfers));
    }
    return all;
}

void report_add_summary(json_t *totals, const delivery_summary *summary)
{
    static const char *const keys[DELIVERY_STATES] = {"mails_confirmed", "mails_partial",
                                                      "mails_unconfirmed", "mails_bounced"};
    uint64_t mails = 0;

    for (size_t i = 0; i < DELIVERY_STATES; i++)
        mails += summary->mails[i];
    if (mails == 0)
        return;
    for (size_t i = 0; i < DELIVERY_STATES; i++)
        member_add(totals, keys[i], (json_int_t)summary->mails[i]);
    member_add(totals, "mails_waiting", (json_int_t)summary->waiting);
    member_add(totals, "mails_failed", (json_int_t)summary->failed);
    json_object_set_new(totals, "receivers", json_of_rows(summary->receivers, true));
    json_object_set_new(totals, "priorities", json_of_rows(summary->priorities, false));
    json_object_set_new(totals, "silences", json_of_silences(summary->silences));
}
