#include "impdump/page/columns.h"

#define ARROW " \xe2\x86\x92 "

static GString *begin_remark(GString *out)
{
    return g_string_append(out, out->len > 0 ? "; " : "");
}

static void append_delivery(GString *out, const json_t *mail)
{
    if (strcmp(member_text(mail, "type"), "late_bounce") == 0)
        g_string_append(out, "bounced later");
    else if (!tell(out, mail, "{verdict}"))
        tell(out, mail, "{delivery}");
}

static void append_destinations(GString *out, const json_t *mail)
{
    const json_t *node;
    size_t i;

    json_array_foreach (json_object_get(mail, "destinations"), i, node)
        tell(g_string_append(out, i > 0 ? ", " : ""), node, "{id}");
}

static void append_remarks(GString *out, const json_t *mail)
{
    const json_t *bounce;
    size_t i;

    tell(out, mail, "no confirmation from {unconfirmed_by}");
    json_array_foreach (json_object_get(mail, "bounces"), i, bounce) {
        g_string_append(begin_remark(out), "bounced");
        tell(out, bounce, " for {recipient}");
        tell(out, bounce, ", {status}");
        tell(out, bounce, ", {diagnostic}");
    }
    if (json_object_get(mail, "outcome") != NULL &&
        strcmp(member_text(mail, "outcome"), "complete") != 0)
        tell(begin_remark(out), mail, "{outcome} in the input");
    if (member_is_true(mail, "unlisted"))
        g_string_append(begin_remark(out), "no list of destinations was captured");
    if (member_is_true(mail, "in_doubt"))
        g_string_append(begin_remark(out), "frames that were not read may change this");
}

static void append_priority(GString *out, const json_t *mail)
{
    tell(out, mail, "{priority}");
    tell(out, mail, " {precedence_name}");
}

const listing_column mail_columns[] = {
    {"No.", CELL_NUMBER, "{index}", NULL},
    {"Frame", CELL_NUMBER, "{frame}", NULL},
    {"Sent (UTC)", CELL_TIME, "time", NULL},
    {"Delivery", CELL_TEXT, NULL, append_delivery},
    {"Delay s", CELL_NUMBER, "{delay}", NULL},
    {"Priority", CELL_NUMBER, NULL, append_priority},
    {"Subject", CELL_TEXT, "{subject}", NULL},
    {"From", CELL_TEXT, "{sender}", NULL},
    {"To", CELL_TEXT, "{recipients}", NULL},
    {"Receivers", CELL_TEXT, NULL, append_destinations},
    {"Remarks", CELL_TEXT, NULL, append_remarks},
    {0},
};

static void append_stamps(GString *out, const json_t *stamps)
{
    const json_t *stamp;
    size_t i;

    json_array_foreach (stamps, i, stamp) {
        if (!tell(g_string_append(out, i > 0 ? ARROW : ""), stamp, "{mpm}"))
            g_string_append(out, "?");
        tell(out, stamp, " ({action})");
    }
}

static void append_route(GString *out, const json_t *transaction)
{
    append_stamps(out, transaction_route(transaction));
}

static void append_route_back(GString *out, const json_t *transaction)
{
    append_stamps(out, json_object_get(json_object_get(transaction, "reply"), "trace"));
}

static void append_request(GString *out, const json_t *transaction)
{
    if (!tell(out, transaction, "{request.operation} {request.transaction}"))
        tell(out, transaction, "{reply.reference}, not seen");
}

static void append_reply(GString *out, const json_t *transaction)
{
    tell(out, transaction, "{reply.operation}");
    tell(out, transaction, ": {reply.error_string}");
    tell(out, transaction, " (class {reply.error_class})");
}

const listing_column transaction_columns[] = {
    {"No.", CELL_NUMBER, "{index}", NULL},
    {"Frame", CELL_NUMBER, "{request.frame}", NULL},
    {"Request", CELL_WORD, NULL, append_request},
    {"From", CELL_WORD, "{request.mpm}", NULL},
    {"To", CELL_TEXT, "{request.to}", NULL},
    {"Outcome", CELL_WORD, "{outcome}", NULL},
    {"Reply", CELL_TEXT, NULL, append_reply},
    {"After s", CELL_NUMBER, "{reply.response_time}", NULL},
    {"Route", CELL_TEXT, NULL, append_route},
    {"Route back", CELL_TEXT, NULL, append_route_back},
    {0},
};

const listing_column article_columns[] = {
    {"Frame", CELL_NUMBER, "{frame}", NULL},
    {"Newsgroup", CELL_TEXT, "{newsgroup}", NULL},
    {"Subject", CELL_TEXT, "{subject}", NULL},
    {"From", CELL_TEXT, "{from}", NULL},
    {"Message-ID", CELL_TEXT, "{message_id}", NULL},
    {"Further copies", CELL_NUMBER, "{duplicates}", NULL},
    {"Cancelled by", CELL_TEXT, "{cancelled_by}", NULL},
    {0},
};

const listing_column diagnostic_columns[] = {
    {"Severity", CELL_WORD, "{severity}", NULL},   {"Name", CELL_WORD, "{name}", NULL},
    {"Times", CELL_NUMBER, "{count}", NULL},       {"First in frame", CELL_NUMBER, "{frame}", NULL},
    {"The first says", CELL_TEXT, "{text}", NULL}, {0},
};

static void append_unconfirmed(GString *out, const json_t *row)
{
    text_append_int(out, member_integer(row, "mails") - member_integer(row, "confirmed") -
                             member_integer(row, "waiting"));
}

const listing_column receiver_columns[] = {
    {"Receiver", CELL_WORD, "{id}", NULL},
    {"Mails", CELL_NUMBER, "{mails}", NULL},
    {"Confirmed", CELL_NUMBER, "{confirmed}", NULL},
    {"Not confirmed", CELL_NUMBER, NULL, append_unconfirmed},
    {"Waiting", CELL_NUMBER, "{waiting}", NULL},
    {"Repair requests", CELL_NUMBER, "{repair_requests}", NULL},
    {"Median delay s", CELL_NUMBER, "{delay_median}", NULL},
    {"95th percentile s", CELL_NUMBER, "{delay_p95}", NULL},
    {0},
};

const listing_column priority_columns[] = {
    {"Priority", CELL_NUMBER, "{priority}", NULL},
    {"Mails", CELL_NUMBER, "{mails}", NULL},
    {"Confirmed by all", CELL_NUMBER, "{confirmed}", NULL},
    {"Not confirmed", CELL_NUMBER, NULL, append_unconfirmed},
    {"Waiting", CELL_NUMBER, "{waiting}", NULL},
    {"Median delay s", CELL_NUMBER, "{delay_median}", NULL},
    {"95th percentile s", CELL_NUMBER, "{delay_p95}", NULL},
    {0},
};

const listing_column silence_columns[] = {
    {"Receiver", CELL_WORD, "{id}", NULL},
    {"From (UTC)", CELL_TIME, "from", NULL},
    {"To", CELL_TIME, "to", NULL},
    {"Mails unanswered", CELL_NUMBER, "{transfers}", NULL},
    {0},
};

const listing_column inversion_columns[] = {
    {"Frame", CELL_NUMBER, "{frame}", NULL},
    {"Precedence", CELL_WORD, "{precedence_name}", NULL},
    {"Priority", CELL_NUMBER, "{priority}", NULL},
    {"Routine mail in frame", CELL_NUMBER, "{outranked_by.frame}", NULL},
    {"Its priority", CELL_NUMBER, "{outranked_by.priority}", NULL},
    {0},
};

const listing_column smtp_columns[] = {
    {"Frame", CELL_NUMBER, "{frame}", NULL},
    {"Subject", CELL_TEXT, "{subject}", NULL},
    {"From", CELL_TEXT, "{sender}", NULL},
    {"To", CELL_TEXT, "{recipients}", NULL},
    {"Also on MULE as No.", CELL_TEXT, "{transfers}", NULL},
    {0},
};

static void append_ack_meaning(GString *out, const json_t *ack)
{
    g_string_append(out, member_is_true(ack, "complete") ? "confirms" : "asks for a repair");
}

const listing_column unmatched_ack_columns[] = {
    {"Frame", CELL_NUMBER, "{frame}", NULL},
    {"Receiver", CELL_WORD, "{id}", NULL},
    {"Says", CELL_WORD, NULL, append_ack_meaning},
    {"Message ID", CELL_NUMBER, "{message_id}", NULL},
    {0},
};
