/*
 * --report: who sent what to whom, and what became of it. It gathers fields into one record for
 * each mail, transaction and article, which are printed as JSON or told in words.
 */
#include "base/calendar.h"
#include "imp/fields.h"
#include "impdump/print/values.h"
#include "impdump/report/news.h"
#include "impdump/report/text.h"
#include "impdump/report/x400.h"
#include "lib/cli/output.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"

typedef enum gathering {
    SET,      /* a member of the record */
    FALLBACK, /* the same, unless it is there */
    APPEND,   /* to an array in the record */
    ENTRY,    /* a group, which adds an object to an array in the record */
    INNER     /* a member of that object */
} gathering;

typedef struct gather_rule {
    const elem_field *field;
    const char *key;
    gathering how;
} gather_rule;

static const gather_rule rules[] = {
    {&pmul_transfer, "index", SET},
    {&pmul_account_of, "index", SET},
    {&mule_source_id, "source_id", SET},
    {&mule_message_id, "message_id", SET},
    {&mule_from, "sender", SET},
    {&mule_rcpt, "recipients", APPEND},
    {&mule_subject, "subject", SET},
    {&mule_mt_priority, "mt_priority", SET},
    {&mule_priority, "priority", SET},
    {&mule_cdt_type, "content_type", SET},
    {&mule_cdt_inflated, "size", SET},
    {&mule_cdt_size, "compressed_size", SET},
    {&mule_pdus, "pdus", SET},
    {&mail_dsn_original, "reports_on_frame", SET},
    {&pmul_outcome, "outcome", SET},
    {&pmul_sent, "pdus_sent", SET},
    {&pmul_repeated, "pdus_repeated", SET},
    {&pmul_damaged, "pdus_damaged", SET},
    {&pmul_octets, "octets_sent", SET},
    {&pmul_repeated_octets, "octets_repeated", SET},
    {&pmul_lost, "lost", SET},
    {&pmul_never_seen, "missing", SET},
    {&pmul_receiver, "destinations", ENTRY},
    {&pmul_receiver_id, "id", INNER},
    {&pmul_receiver_state, "state", INNER},
    {&pmul_receiver_ack_in, "frame", INNER},
    {&pmul_receiver_ack_time, "time", INNER},
    {&pmul_receiver_delay, "delay", INNER},
    {&pmul_receiver_lacks, "lacks", INNER},

    {&mail_from, "sender", FALLBACK},
    {&mail_subject, "subject", FALLBACK},
    {&mixer_p1_kind, "x400", SET},
    {&mixer_p1_from, "sender", SET},
    {&mixer_p1_rcpt, "recipients", APPEND},
    {&mixer_p1_subject, "subject", SET},
    {&mixer_route, "route", SET},
    {&mixer_dsn_recipient, "reported", ENTRY},
    {&mixer_dsn_final, "recipient", INNER},
    {&mixer_dsn_action, "action", INNER},
    {&mixer_dsn_status, "status", INNER},
    {&mixer_dsn_code, "diagnostic", INNER},

    {&imp_transaction_index, "index", SET},
    {&imp_operation, "operation", SET},
    {&imp_mpm, "mpm", SET},
    {&imp_transaction, "transaction", SET},
    {&imp_mailbox, "to", SET},
    {&imp_reference_transaction, "reference", SET},
    {&imp_error_class, "error_class", SET},
    {&imp_error_string, "error_string", SET},
    {&imp_response_time, "response_time", SET},
    {&imp_trace_stamp, "trace", ENTRY},
    {&imp_trace_action, "action", INNER},
    {&imp_trace_mpm, "mpm", INNER},
    {&imp_trace_time, "time", INNER},
    {&imp_trail_stamp, "trail", ENTRY},
    {&imp_trail_action, "action", INNER},
    {&imp_trail_mpm, "mpm", INNER},
    {&imp_trail_time, "time", INNER},

    {&news_number, "index", SET},
    {&news_message_id, "message_id", SET},
    {&news_newsgroup, "newsgroups", APPEND},
    {&news_subject, "subject", SET},
    {&news_from, "from", SET},
    {&news_date, "date", SET},
    {&news_reference, "references", APPEND},
    {&news_carrier_name, "carrier", SET},
    {&news_control, "control", SET},
    {&news_control_id, "target", SET},
    {&news_cancel_mismatch, "mismatch", SET},
};

typedef struct report {
    printer base;
    const gather_rule *rule_of[FIELD_ID_LIMIT];
    bool as_json;
    uint64_t link_rate;
    json_t *record; /* being gathered */
    const elem_field *record_group;
    json_t *entry;
    json_t *carrier; /* the record that an article interrupts */
    json_t *articles;
    GHashTable *waiting;  /* mails without their account yet, by index */
    json_t *transactions; /* by index - 1 */
    json_t *totals;
} report;

static void print_record(const report *self, const char *type, json_t *record)
{
    json_t *line = json_pack("{s:i, s:s}", "version", JSON_VERSION, "type", type);

    json_object_update(line, record);
    if (self->as_json) {
        char *text = json_dumps(line, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));

        g_string_append_c(g_string_append(output_buffer(), text), '\n');
        free(text);
    } else {
        report_tell(output_buffer(), line);
    }
    json_decref(line);
    output_pace();
}

static void print_mail(const report *self, json_t *mail)
{
    static const char *const summed[] = {"pdus_sent", "pdus_repeated", "octets_sent",
                                         "octets_repeated"};
    bool complete = strcmp(member_text(mail, "outcome"), "complete") == 0;

    member_add(self->totals, "mails", 1);
    member_add(self->totals, "mails_complete", complete);
    for (size_t i = 0; i < G_N_ELEMENTS(summed); i++)
        member_add(self->totals, summed[i], member_integer(mail, summed[i]));
    print_record(self, "mail", mail);
}

/* From a pipe, a mail's account comes after the mail. From a file without packets, it never does.
 */
static void take_mail(report *self, const scene *at, json_t *record)
{
    gpointer index = GUINT_TO_POINTER((guint)member_integer(record, "index"));
    json_t *mail = g_hash_table_lookup(self->waiting, index);

    if (at->packet.frame == 0) {
        json_object_set_new(record, "outcome",
                            json_string(json_object_get(record, "size") != NULL ||
                                                !json_object_get(record, "compressed_size")
                                            ? "complete"
                                            : "unreadable"));
    } else if (json_object_get(record, "outcome") == NULL) {
        g_hash_table_insert(self->waiting, index, json_incref(record));
        return;
    }
    if (mail != NULL)
        json_object_update(mail, record);
    print_mail(self, mail != NULL ? mail : record);
    g_hash_table_remove(self->waiting, index);
}

/* A message that is seen on several hops is told once, with its longest trace. */
static void take_message(const report *self, json_t *message)
{
    static const char *const replies[] = {"ACKNOWLEDGE", "RESPONSE", "CANCELED", NULL};
    size_t index = (size_t)member_integer(message, "index");
    const char *role =
        g_strv_contains(replies, member_text(message, "operation")) ? "reply" : "request";

    if (index == 0)
        return;
    while (json_array_size(self->transactions) < index)
        json_array_append_new(
            self->transactions,
            json_pack("{s:I}", "index", (json_int_t)json_array_size(self->transactions) + 1));

    json_t *transaction = json_array_get(self->transactions, index - 1);
    json_t *known = json_object_get(transaction, role);
    json_t *trace = json_object_get(message, "trace");

    if (known == NULL) {
        known = message;
        json_object_del(message, "index");
        json_object_set(transaction, role, message);
    } else if (json_array_size(trace) > json_array_size(json_object_get(known, "trace"))) {
        json_object_set(known, "trace", trace);
    }
    member_add(known, "sightings", 1);
}

static json_t *json_of(const elem_event *event)
{
    const elem_field *field = event->field;

    if (field->type == ELEM_TYPE_STRING)
        return json_of_text(event->value.octets);
    if (field->type == ELEM_TYPE_UINT || field->type == ELEM_TYPE_INT ||
        field->type == ELEM_TYPE_FRAME)
        return json_integer(event->value.integer);
    if (field->type == ELEM_TYPE_DURATION)
        return json_real((double)event->value.integer / (double)NANOSECONDS);
    if (!field_has_value(field))
        return json_string(event->text);

    GString *text = g_string_new(NULL);

    value_append_readable(text, event, SIZE_MAX);

    json_t *value = json_string(text->str);

    buffer_free(text);
    return value;
}

static void gather(report *self, const gather_rule *rule, const elem_event *event)
{
    if (rule->how == FALLBACK && json_object_get(self->record, rule->key) != NULL)
        return;

    json_t *value = rule->how == ENTRY ? json_object() : json_of(event);

    if (rule->how != APPEND && rule->how != ENTRY) {
        json_object_set_new(rule->how == INNER ? self->entry : self->record, rule->key, value);
        return;
    }
    member_append(self->record, rule->key, value);
    self->entry = value;
}

static bool begins_record(const elem_field *field)
{
    return field == &imp_message_group || field == &mule_protocol || field == &mule_other ||
           field == &pmul_account || field == &mail_protocol || field == &mixer_p1;
}

static json_t *new_record(const scene *at)
{
    return at->packet.frame != 0 ? json_pack("{s:I}", "frame", (json_int_t)at->packet.frame)
                                 : json_object();
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    report *self = (report *)base;
    const gather_rule *rule = self->rule_of[event->field->id];

    if (event->field == &news_protocol && event->kind == ELEM_EVENT_OPEN) {
        self->carrier = self->record;
        self->record = new_record(at);
    } else if (event->field == &news_protocol) {
        if (json_object_get(self->record, "carrier") != NULL)
            report_news_add(self->articles, self->record);
        json_decref(self->record);
        self->record = self->carrier;
    } else if (event->kind == ELEM_EVENT_CLOSE && event->field == self->record_group) {
        if (event->field == &imp_message_group)
            take_message(self, self->record);
        else
            take_mail(self, at, self->record);
        json_decref(g_steal_pointer(&self->record));
        self->record_group = NULL;
    } else if (self->record == NULL && begins_record(event->field)) {
        self->record_group = event->field;
        self->record = new_record(at);
    } else if (event->kind != ELEM_EVENT_CLOSE && rule != NULL && self->record != NULL) {
        gather(self, rule, event);
    } else if (self->record != NULL) {
        report_x400_note(self->record, event);
    }
}

static void finish(printer *base)
{
    report *self = (report *)base;
    json_t *groups = report_news_groups(self->articles, self->totals);
    json_t *transaction;
    size_t i;

    json_array_foreach (self->transactions, i, transaction) {
        const json_t *reply = json_object_get(transaction, "reply");
        const char *outcome = member_integer(reply, "error_class") == 0 ? "success" : "failure";

        json_object_set_new(transaction, "outcome",
                            json_string(reply != NULL ? outcome : "unanswered"));
        member_add(self->totals, "transactions", 1);
        member_add(self->totals, "transactions_answered", reply != NULL);
        print_record(self, "transaction", transaction);
    }
    for (i = 0; i < json_array_size(groups); i++)
        print_record(self, "newsgroup", json_array_get(groups, i));
    if (member_integer(self->totals, "octets_sent") > 0) {
        double bits = 8.0 * (double)member_integer(self->totals, "octets_repeated");

        member_add(self->totals, "link_rate", (json_int_t)self->link_rate);
        json_object_set_new(self->totals, "seconds_repeated",
                            json_real(bits / (double)self->link_rate));
    }
    print_record(self, "totals", self->totals);
    json_decref(self->transactions);
    json_decref(groups);
    json_decref(self->articles);
    json_decref(self->totals);
    g_hash_table_destroy(self->waiting);
}

static void drop_record(gpointer record)
{
    json_decref(record);
}

printer *report_printer(elem_decoder *decoder, bool as_json, uint64_t link_rate)
{
    report *self = g_new0(report, 1);

    self->base = (printer){.event = on_event, .finish = finish, .wants_hindsight = true};
    self->as_json = as_json;
    self->link_rate = link_rate;
    self->waiting = g_hash_table_new_full(NULL, NULL, NULL, drop_record);
    self->transactions = json_array();
    self->articles = json_object();
    self->totals = json_object();
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    elem_decoder_select(decoder, &pmul_account, true);
    report_x400_select(decoder);
    for (const gather_rule *rule = rules; rule < rules + G_N_ELEMENTS(rules); rule++) {
        self->rule_of[rule->field->id] = rule;
        elem_decoder_select(decoder, rule->field, true);
    }
    return &self->base;
}
