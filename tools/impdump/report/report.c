/*
 * --report: who sent what to whom, and what became of it. It gathers fields into one record for
 * each mail, transaction and article, which are printed in one of the forms.
 */
#include "base/calendar.h"
#include "delivery/fields.h"
#include "imp/fields.h"
#include "impdump/page/page.h"
#include "impdump/print/values.h"
#include "impdump/report/capture.h"
#include "impdump/report/csv.h"
#include "impdump/report/delivery.h"
#include "impdump/report/held.h"
#include "impdump/report/news_print.h"
#include "impdump/report/precedence.h"
#include "impdump/report/rules.h"
#include "impdump/report/saved_mails.h"
#include "impdump/report/text.h"
#include "impdump/report/x400.h"
#include "lib/cli/output.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"

typedef struct report {
    printer base;
    const gather_rule *rule_of[FIELD_ID_LIMIT];
    report_settings settings;
    page *html;     /* or NULL */
    json_t *record; /* being gathered */
    const elem_field *record_group;
    json_t *entry;
    bool concerns_x400;      /* of that record */
    bool has_gateway_report; /* likewise */
    json_t *carrier;         /* the record that an article interrupts */
    report_news *articles;
    held_records *waiting; /* mails without their account yet, by index */
    json_t *transactions;  /* by index - 1 */
    json_t *totals;
    delivery_totals *deliveries;
    saved_mails *saved;
    size_t saved_bounces;
    GArray *names; /* of the transfers */
    GArray *ranks; /* of the mails that have a precedence */
} report;

/* Only JSON needs its keys in order, which takes a copy. */
static json_t *line_of(const report *self, const char *type, json_t *record)
{
    if (self->settings.form != REPORT_JSON) {
        json_object_set_new_nocheck(record, "type", json_string_nocheck(type));
        return json_incref(record);
    }

    json_t *line = json_pack("{s:i, s:s}", "version", JSON_VERSION, "type", type);

    json_object_update(line, record);
    return line;
}

static void print_record(const report *self, const char *type, json_t *record)
{
    json_t *line = line_of(self, type, record);

    if (self->html != NULL) {
        page_add(self->html, line);
    } else if (self->settings.form == REPORT_CSV) {
        report_csv_add(&self->settings.style, line);
    } else if (self->settings.form == REPORT_JSON) {
        char *text = json_dumps(line, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));

        g_string_append_c(g_string_append(output_buffer(), text), '\n');
        free(text);
    } else {
        report_tell(output_buffer(), line);
    }
    json_decref(line);
    output_pace();
}

/*
 * What the filter leaves out is still gathered, with this key, since it may be the reply to a
 * chosen request or the bounce of a chosen mail.
 */
#define LEFT_OUT "left_out"

static bool is_left_out(const report *self, const json_t *record)
{
    if (member_is_true(record, LEFT_OUT))
        member_add(self->totals, "left_out", 1);
    return member_is_true(record, LEFT_OUT);
}

static void print_mail(const report *self, json_t *mail)
{
    static const char *const summed[] = {"pdus_sent", "pdus_repeated", "octets_sent",
                                         "octets_repeated"};
    bool complete = strcmp(member_text(mail, "outcome"), "complete") == 0;

    report_note_precedence(self->ranks, mail);
    member_add(self->totals, "mails", 1);
    member_add(self->totals, "mails_complete", complete);
    for (size_t i = 0; i < G_N_ELEMENTS(summed); i++)
        member_add(self->totals, summed[i], member_integer(mail, summed[i]));
    if (member_integer(mail, "repeats_in_doubt") > 0)
        member_add(self->totals, "repeats_in_doubt", member_integer(mail, "repeats_in_doubt"));
    if (member_is_true(mail, "in_doubt") && strcmp(member_text(mail, "delivery"), "confirmed") != 0)
        member_add(self->totals, "mails_in_doubt", 1);
    if (member_is_true(mail, "failed"))
        report_note_failed(self->totals, mail);
    if (member_is_true(mail, "failed") || !self->settings.only_failed || self->html != NULL)
        print_record(self, "mail", mail);
}

static void take_saved_mail(void *context, json_t *mail)
{
    report *self = context;

    if (is_left_out(self, mail))
        return;
    self->saved_bounces += member_is_true(mail, "failed");
    print_mail(self, mail);
}

/* In one pass, a mail's account comes after the mail. From a file without packets, it never does.
 */
static void take_mail(report *self, const scene *at, json_t *record)
{
    guint index = (guint)member_integer(record, "index");

    if (self->settings.form != REPORT_JSON && !self->settings.details && !self->concerns_x400)
        json_object_del(record, "in_x400");
    if (at->packet.frame == 0) {
        json_object_set_new(record, "outcome",
                            json_string(json_object_get(record, "size") != NULL ||
                                                !json_object_get(record, "compressed_size")
                                            ? "complete"
                                            : "unreadable"));
        saved_mails_add(self->saved, record);
        return;
    }
    if (json_object_get(record, "outcome") == NULL) {
        /* The account decides: live, it may be chosen though its mail was not. */
        json_object_del(record, LEFT_OUT);
        held_put(self->waiting, index, record);
        return;
    }
    held_take(self->waiting, index, record);
    if (!is_left_out(self, record))
        print_mail(self, record);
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
        json_array_append_new(self->transactions,
                              json_pack("{s:I, s:b}", "index",
                                        (json_int_t)json_array_size(self->transactions) + 1,
                                        LEFT_OUT, true));

    json_t *transaction = json_array_get(self->transactions, index - 1);
    json_t *known = json_object_get(transaction, role);
    json_t *trace = json_object_get(message, "trace");

    if (json_object_del(message, LEFT_OUT) != 0)
        json_object_del(transaction, LEFT_OUT);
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
    if (field->type == ELEM_TYPE_BOOLEAN)
        return json_boolean(event->value.number != 0);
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

/* X.400 has its recipients, and a gateway's notification has its own, under two names each. */
static bool is_told_twice(const report *self, const elem_field *field)
{
    if (field == &mixer_p1_rcpt)
        return self->record_group != &mixer_p1;
    return self->has_gateway_report && field->id >= mail_dsn_recipient.id &&
           field->id <= mail_dsn_diagnostic.id;
}

static void gather(report *self, const gather_rule *rule, const elem_event *event)
{
    self->has_gateway_report |= event->field == &mixer_dsn_recipient;
    if (is_told_twice(self, event->field) ||
        (rule->how == FALLBACK && json_object_get(self->record, rule->key) != NULL))
        return;

    json_t *value = rule->how == ENTRY ? json_object() : json_of(event);

    if (rule->how != APPEND && rule->how != ENTRY) {
        json_object_set_new_nocheck(rule->how == INNER ? self->entry : self->record, rule->key,
                                    value);
        return;
    }
    member_append(self->record, rule->key, value);
    self->entry = value;
}

static bool begins_record(const elem_field *field)
{
    return field == &imp_message_group || field == &mule_protocol || field == &mule_other ||
           field == &delivery_account || field == &mail_protocol || field == &mixer_p1 ||
           field == &delivery_late_bounce || field == &mail_smtp || field == &pmul_unmatched;
}

static json_t *new_record(const scene *at)
{
    json_t *record = json_object();

    if (at->packet.frame != 0)
        member_add(record, "frame", at->packet.frame);
    if (!at->is_chosen)
        json_object_set_new(record, LEFT_OUT, json_true());
    return record;
}

static void end_record(report *self, const scene *at)
{
    json_t *record = g_steal_pointer(&self->record);

    if (self->record_group == &imp_message_group) {
        take_message(self, record);
    } else if (self->record_group == &delivery_late_bounce) {
        if (at->is_chosen) {
            report_note_failed(self->totals, record);
            print_record(self, "late_bounce", record);
        }
    } else if (self->record_group == &mail_smtp || self->record_group == &pmul_unmatched) {
        if (!is_left_out(self, record))
            member_append(self->totals,
                          self->record_group == &mail_smtp ? "smtp_mails" : "unmatched_acks",
                          json_incref(record));
    } else {
        take_mail(self, at, record);
    }
    json_decref(record);
    self->record_group = NULL;
    self->concerns_x400 = self->has_gateway_report = false;
}

/* A mail that is seen both by SMTP and on MULE has the same Message-ID. */
static void note_message_id(const report *self, elem_octets id)
{
    json_int_t index = member_integer(self->record, "index");

    if (self->record_group == &mail_smtp)
        json_object_set_new(self->record, "message_id", json_of_text(text_trim(id)));
    else if (index > 0)
        report_names_add(self->names, id, (uint32_t)index);
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    report *self = (report *)base;
    const gather_rule *rule = self->rule_of[event->field->id];

    totals_set_aside(self->deliveries, !at->is_chosen);
    totals_note(self->deliveries, event);
    if (self->html != NULL && at->is_chosen)
        page_note(self->html, at, event);
    if (at->packet.frame == 0)
        saved_mails_note(self->saved, event);
    self->concerns_x400 |= event->field == &mixer_protocol;
    if (event->field == &news_protocol && event->kind == ELEM_EVENT_OPEN) {
        self->carrier = self->record;
        self->record = new_record(at);
    } else if (event->field == &news_protocol) {
        if (json_object_get(self->record, "carrier") != NULL)
            report_news_add(self->articles, self->record,
                            json_object_del(self->record, LEFT_OUT) != 0);
        json_decref(self->record);
        self->record = self->carrier;
    } else if (event->kind == ELEM_EVENT_CLOSE && event->field == self->record_group) {
        end_record(self, at);
    } else if (self->record == NULL && begins_record(event->field)) {
        self->record_group = event->field;
        self->record = new_record(at);
    } else if (event->kind != ELEM_EVENT_CLOSE && rule != NULL && self->record != NULL) {
        gather(self, rule, event);
    } else if (self->record != NULL && event->field == &mail_message_id) {
        note_message_id(self, event->value.octets);
    } else if (self->record != NULL) {
        report_x400_note(self->record, event);
    }
    if (event->field == &delivery_account && event->kind == ELEM_EVENT_OPEN &&
        self->settings.form != REPORT_JSON)
        json_object_set_new(self->record, "verdict", json_string(event->text));
}

/* A group may be too large for one record. Tables have a row for each article, so they need none.
 */
static void print_articles(const report *self)
{
    size_t count;

    if (self->settings.form != REPORT_CSV && self->settings.form != REPORT_HTML) {
        report_news_print(self->articles, self->settings.form == REPORT_JSON);
        return;
    }
    for (const char *name; (name = report_news_next_group(self->articles, &count)) != NULL;) {
        for (json_t *article; (article = report_news_next_article(self->articles)) != NULL;) {
            json_t *group = json_pack("{s:s, s:[o]}", "name", name, "articles", article);

            print_record(self, "newsgroup", group);
            json_decref(group);
        }
    }
}

static void finish(printer *base, const capture_notes *notes)
{
    report *self = (report *)base;

    /* These go first, since sorting the deliveries takes the most memory. */
    held_free(self->waiting);
    report_link_smtp(self->totals, self->names);
    g_array_unref(self->names);

    delivery_summary summary = totals_finish(self->deliveries);
    json_t *transaction;
    size_t i;

    report_news_end(self->articles, self->totals);
    saved_mails_finish(self->saved, take_saved_mail, self);
    summary.mails[DELIVERY_BOUNCED] += self->saved_bounces;
    summary.failed += self->saved_bounces;
    report_add_summary(self->totals, &summary);
    delivery_summary_clear(&summary);
    json_array_foreach (self->transactions, i, transaction) {
        const json_t *reply = json_object_get(transaction, "reply");
        const char *outcome = member_integer(reply, "error_class") == 0 ? "success" : "failure";

        if (is_left_out(self, transaction))
            continue;
        json_object_set_new(transaction, "outcome",
                            json_string(reply != NULL ? outcome : "unanswered"));
        member_add(self->totals, "transactions", 1);
        member_add(self->totals, "transactions_answered", reply != NULL);
        if (!self->settings.only_failed ||
            strcmp(member_text(transaction, "outcome"), "success") != 0)
            print_record(self, "transaction", transaction);
    }
    if (!self->settings.only_failed)
        print_articles(self);
    if (member_integer(self->totals, "octets_sent") > 0) {
        double bits = 8.0 * (double)member_integer(self->totals, "octets_repeated");

        member_add(self->totals, "link_rate", (json_int_t)self->settings.link_rate);
        json_object_set_new(self->totals, "seconds_repeated",
                            json_real(bits / (double)self->settings.link_rate));
    }
    report_add_capture_notes(self->totals, notes);
    if (self->settings.filter != NULL) {
        json_object_set_new(self->totals, "filter",
                            json_of_text(octets_of_string(self->settings.filter)));
        member_add(self->totals, "left_out", 0);
    }
    report_add_inversions(self->totals, self->ranks);
    g_array_unref(self->ranks);
    print_record(self, "totals", self->totals);
    json_decref(self->transactions);
    report_news_free(self->articles);
    json_decref(self->totals);
}

static void on_complaint(printer *base, const char *input, const char *what)
{
    const report *self = (const report *)base;

    if (self->html != NULL)
        page_complain(self->html, input, what);
}

printer *report_printer(elem_decoder *decoder, const report_settings *settings)
{
    report *self = g_new0(report, 1);

    self->base = (printer){.event = on_event,
                           .complaint = on_complaint,
                           .finish = finish,
                           .sees_all = true,
                           .hindsight = HINDSIGHT_AT_END};
    self->settings = *settings;
    if (settings->form == REPORT_HTML)
        self->html = page_new(settings->only_failed);
    else if (settings->form == REPORT_CSV)
        report_csv_begin(&settings->style);
    self->deliveries = totals_new(decoder);
    self->saved = saved_mails_new(decoder);
    self->waiting = held_new(decoder);
    self->transactions = json_array();
    self->names = report_names_new();
    self->ranks = report_ranks_new();
    self->articles = report_news_new();
    self->totals = json_object();
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    elem_decoder_select(decoder, &mixer_protocol, true);
    elem_decoder_select(decoder, &mail_message_id, true);
    elem_decoder_select(decoder, &pmul_unmatched, true);
    report_x400_select(decoder);
    for (const gather_rule *rule = gather_rules; rule->field != NULL; rule++) {
        self->rule_of[rule->field->id] = rule;
        elem_decoder_select(decoder, rule->field, true);
    }
    return &self->base;
}
