#include "delivery/events.h"

#include "base/calendar.h"
#include "delivery/fields.h"
#include "delivery/verdict.h"
#include "mule/fields.h"

enum {
    SUMMARY_RANGES = 200
};

typedef struct event_finding {
    elem_finding finding;
    const elem_field *field; /* a diagnostic, or mule.event */
    uint32_t transfer;
    char text[];
} event_finding;

typedef struct teller {
    elem_tracker *tracker;
    const transfer_event *event;
    transfer_account *account;
    GQueue *findings;
} teller;

static void report_event_finding(const elem_finding *finding, elem_octets fed)
{
    const event_finding *self = (const event_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;

    (void)fed;
    out->about.transfer = self->transfer;
    out->telling = TELLING_EVENT;
    if (self->field->type == ELEM_TYPE_DIAGNOSTIC)
        report_fault(out, self->field, NOWHERE, NULL, "%s", self->text);
    else
        report_string(out, self->field, NOWHERE, self->text);
    out->telling = TELLING_RECORD;
}

/* Frees `text`. */
static void add_event(const teller *to, const elem_field *field, GString *text)
{
    static const finding_class class = {.report = report_event_finding};
    event_finding *self =
        finding_new(to->tracker, &class, sizeof *self + text->len + 1, &to->event->packet);

    self->field = field;
    self->transfer = to->account->index;
    memcpy(self->text, text->str, text->len);
    g_queue_push_tail(to->findings, self);
    buffer_free(text);
}

/* The name of the message, and then `words`. */
static GString *sentence(const transfer_account *account, const char *words)
{
    GString *text = g_string_new(NULL);

    delivery_append_name(text, account->source, account->message);
    return g_string_append(text, words);
}

static const elem_field *confirmation_field(const transfer_account *account)
{
    return account->told.unconfirmed ? &delivery_late_confirmation : &delivery_event;
}

static void tell_ack(const teller *to, const account_receiver *node)
{
    const transfer_account *account = to->account;
    GString *text = sentence(account, node->complete ? " is confirmed by " : ": ");

    text_append_ipv4(text, node->id);
    if (node->complete) {
        if (node->ack.time >= account->start) {
            calendar_append_seconds(g_string_append(text, " after "),
                                    nanoseconds_between(account->start, node->ack.time));
            g_string_append(text, " s");
        }
        g_string_append_printf(text, ", %u of %u", account->confirmations,
                               account->confirmations + account->awaited);
        add_event(to, confirmation_field(account), text);
        return;
    }

    GString *lacks = g_string_new(NULL);

    ranges_append(lacks, node->lacks);
    text_abridge(g_string_append(text, " asks for a repair of Data PDU "), octets_of_buffer(lacks),
                 TEXT_DISPLAY, SUMMARY_RANGES);
    add_event(to, &delivery_event, text);
    buffer_free(lacks);
}

/* Each diagnostic is told once. A transfer that goes quiet and later expires has only an event
 * then. */
static void tell_ending(const teller *to)
{
    transfer_account *account = to->account;
    account_told *told = &account->told;
    bool unconfirmed = !account_is_confirmed(account) && !told->unconfirmed;
    bool incomplete = !account_is_whole(account) && !told->incomplete;

    if (unconfirmed) {
        told->unconfirmed = true;
        told->awaited = account->awaited;
        add_event(to, &delivery_unconfirmed,
                  delivery_explain_unconfirmed(account, to->tracker->decoder->quiet_time));
    }
    if (incomplete) {
        told->incomplete = true;
        told->first_copies = account_first_copies(account);
        add_event(to, &mule_incomplete, delivery_explain_incomplete(account));
    }
    if (!unconfirmed && !incomplete)
        add_event(to, &delivery_event,
                  sentence(account,
                           account->ending == ENDING_EXPIRED ? " has expired" : " was discarded"));
}

void events_tell(elem_tracker *tracker, const transfer_event *event, GQueue *findings)
{
    teller to = {tracker, event, event->account, findings};

    switch (event->kind) {
    case EVENT_ACK:
        tell_ack(&to, event->receiver);
        break;
    case EVENT_ALL_ACKNOWLEDGED:
        add_event(&to, confirmation_field(to.account),
                  sentence(to.account, " is confirmed by all, says its sender"));
        break;
    case EVENT_COMPLETE:
        if (to.account->told.incomplete)
            add_event(&to, &delivery_late_completion,
                      sentence(to.account, " now has all its PDUs"));
        break;
    case EVENT_ENDING:
        tell_ending(&to);
        break;
    }
}
