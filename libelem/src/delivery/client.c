#include "delivery/client.h"

#include "delivery/account_show.h"
#include "delivery/events.h"
#include "delivery/fields.h"
#include "delivery/notifications.h"
#include "delivery/verdict.h"
#include "mail/envelope.h"
#include "mule/fields.h"
#include "mule/message.h"
#include "news/carried.h"
#include "pmul/datagram.h"
#include "x400/p1.h"

typedef struct message_finding {
    elem_finding finding;
    GBytes *message;
    cdt *opened; /* NULL once it has been shrunk */
    pmul_reassembly reassembly;
    mail_links links;
    GArray *news;
} message_finding;

/* What is known of a message's transfer. The account may be NULL. */
typedef struct transfer_view {
    const elem_tracker *tracker;
    const pmul_reassembly *reassembly;
    const transfer_account *account;
    bool is_compressed;
} transfer_view;

static void show_transfer(const void *context)
{
    const transfer_view *view = context;
    const pmul_reassembly *name = view->reassembly;
    const transfer_account *account = view->account;
    elem_decoder *out = view->tracker->decoder;

    if (account != NULL)
        account_show(view->tracker, account);
    report_number(out, &mule_source_id, NOWHERE, name->source);
    report_number(out, &mule_message_id, NOWHERE, name->message);
    report_number(out, &delivery_transfer, NOWHERE, name->index);
    if (account != NULL && !account_is_whole(account)) {
        account_show_incomplete(out, account);
        return;
    }
    report_number(out, &mule_pdus, NOWHERE, name->pdus);
    report_number(out, &mule_priority, NOWHERE, name->priorities[0]);
    if (name->doubtful > 0)
        report_fault(out, &mule_unverified, NOWHERE, NULL,
                     "%u of the %u Data PDUs had no good checksum, so %s vouches for them",
                     name->doubtful, name->pdus, view->is_compressed ? "only zlib's" : "nothing");
}

/* The summary of a mail that is known not to be confirmed begins by saying so. */
static void report_in_transfer(transfer_view *view, const cdt *message, mule_setting setting)
{
    delivery verdict = view->account != NULL ? delivery_judge(view->account) : (delivery){0};
    GString *lead = verdict.state != DELIVERY_CONFIRMED ? g_string_new("[") : NULL;

    if (lead != NULL) {
        delivery_append(lead, &verdict);
        setting.lead = g_string_append(lead, "] ")->str;
    }
    view->is_compressed = !message->is_bare;
    setting.show_transfer = show_transfer;
    setting.context = view;
    mule_report_message(view->tracker->decoder, message, &setting);
    buffer_free(lead);
}

static void report_message(const elem_finding *finding, elem_octets fed)
{
    const message_finding *self = (const message_finding *)finding;
    const elem_tracker *tracker = finding->tracker;
    const transfer_verdict *verdict =
        transfer_verdict_of(finding->tracker, self->reassembly.account_case);
    transfer_view view = {tracker, &self->reassembly, verdict != NULL ? &verdict->account : NULL,
                          false};
    elem_decoder *out = tracker->decoder;
    mule_setting setting = {
        .priorities = self->reassembly.priorities,
        .news = self->news,
        .notice_frame = tracker_settled_in(tracker, self->links.notice_case),
        .original_frame = self->links.original_frame,
        .time = finding->packet.time,
    };
    cdt again = {0};

    (void)fed;
    if (self->opened == NULL)
        mule_message_open(&again, out, octets_of_bytes(self->message), true);
    report_in_transfer(&view, self->opened != NULL ? self->opened : &again, setting);
    cdt_clear(&again);
}

static void shrink_message(elem_finding *finding)
{
    message_finding *self = (message_finding *)finding;

    if (self->opened != NULL)
        cdt_clear(self->opened);
    g_clear_pointer(&self->opened, g_free);
}

static void clear_message(elem_finding *finding)
{
    shrink_message(finding);
    g_clear_pointer(&((message_finding *)finding)->news, g_array_unref);
    g_bytes_unref(((message_finding *)finding)->message);
}

static message_grade grade_of(const cdt *message)
{
    if (message->opened && message->payload.status == INFLATE_TOO_LARGE)
        return GRADE_TOO_LARGE;
    if (message->fault != NULL || (message->opened && !cdt_is_whole(message)))
        return GRADE_FAULTY;
    if (!message->opened || message->is_bare)
        return GRADE_UNCHECKED;
    return cdt_holds(message, CONTENT_MULE) ? GRADE_CONFIRMED : GRADE_FOREIGN;
}

static elem_finding *examine(elem_tracker *tracker, GBytes *message,
                             const pmul_reassembly *reassembly, message_grade *grade)
{
    static const finding_class class = {
        .report = report_message, .shrink = shrink_message, .clear = clear_message};
    message_finding *self = finding_new(tracker, &class, sizeof *self, &tracker->pass.packet);

    self->message = message;
    self->reassembly = *reassembly;
    self->opened = g_new(cdt, 1);
    mule_message_open(self->opened, tracker->decoder, octets_of_bytes(message), true);
    *grade = grade_of(self->opened);
    return &self->finding;
}

static void accept(elem_finding *finding)
{
    message_finding *self = (message_finding *)finding;
    elem_tracker *tracker = finding->tracker;
    elem_octets payload = cdt_payload(self->opened);
    message_grade grade = grade_of(self->opened);
    GQueue bounces = G_QUEUE_INIT;

    if (grade == GRADE_CONFIRMED) {
        self->links = notifications_enter(tracker, &self->reassembly, payload, &bounces);
        self->news = news_enter(tracker, envelope_mail(payload), CARRIER_MAIL);
    } else if (grade >= GRADE_UNCHECKED && cdt_is_whole(self->opened) &&
               cdt_holds(self->opened, CONTENT_P1)) {
        mapping *x400 = p1_map(tracker->decoder, payload, finding->packet.time);

        self->links = notifications_enter(tracker, &self->reassembly, p1_payload(x400), &bounces);
        p1_free(x400);
    }
    tracker_yield(finding, false);
    while (bounces.length > 0)
        tracker_yield(g_queue_pop_head(&bounces), false);
}

static void report_account(const elem_tracker *tracker, const transfer_account *account)
{
    pmul_reassembly name = {
        .index = account->index, .source = account->source, .message = account->message};
    cdt leading;

    if (account_is_whole(account)) {
        account_show(tracker, account);
        return;
    }
    mule_message_open(&leading, tracker->decoder, octets_of_bytes(account->shortfall.leading),
                      false);
    report_in_transfer(&(transfer_view){tracker, &name, account, false}, &leading,
                       (mule_setting){.shortfall = account_outcome_name(account)});
    cdt_clear(&leading);
}

void delivery_feed(elem_tracker *tracker, const elem_packet *packet, const sighting *how,
                   elem_octets datagram, size_t missing)
{
    static const pmul_client client = {mule_message_is_ber, examine,     accept,
                                       report_account,      events_tell, &mule_limit};

    pmul_feed(tracker, &client, packet, how, datagram, missing);
}

void elem_tracker_datagram(elem_tracker *tracker, const elem_packet *packet, elem_octets datagram,
                           size_t missing)
{
    delivery_feed(tracker, packet, NULL, datagram, missing);
}
