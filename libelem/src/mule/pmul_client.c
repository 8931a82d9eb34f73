/* MULE as the client of P_MUL: it grades each reassembled message, and yields it as a finding. */
#include "mail/envelope.h"
#include "mule/fields.h"
#include "mule/message.h"
#include "news/carried.h"
#include "pmul/datagram.h"

typedef struct message_finding {
    elem_finding finding;
    GBytes *message;
    cdt *opened; /* NULL once it has been shrunk */
    pmul_delivery delivery;
    mail_links links;
    GArray *news;
} message_finding;

static void report_message(const elem_finding *finding, elem_octets fed)
{
    const message_finding *self = (const message_finding *)finding;
    const transfer_verdict *verdict =
        tracker_verdict(finding->tracker, self->delivery.account_case);
    elem_decoder *out = finding->tracker->decoder;
    mule_setting setting = {
        .delivery = &self->delivery,
        .account = verdict != NULL ? &verdict->account : NULL,
        .links = self->links.tracker != NULL ? &self->links : NULL,
        .news = self->news,
        .time = finding->packet.time,
    };
    cdt again = {0};

    (void)fed;
    if (self->opened == NULL)
        cdt_open(&again, out, octets_of_bytes(self->message));
    mule_report_message(out, self->opened != NULL ? self->opened : &again, &setting);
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
    if (!message->opened)
        return GRADE_UNCHECKED;
    return cdt_holds(message, CONTENT_MULE) ? GRADE_CONFIRMED : GRADE_FOREIGN;
}

static elem_finding *examine(elem_tracker *tracker, GBytes *message, const pmul_delivery *delivery,
                             message_grade *grade)
{
    static const finding_class class = {report_message, shrink_message, clear_message};
    message_finding *self = finding_new(tracker, &class, sizeof *self, &tracker->pass.packet);

    self->message = message;
    self->delivery = *delivery;
    self->opened = g_new(cdt, 1);
    cdt_open(self->opened, tracker->decoder, octets_of_bytes(message));
    *grade = grade_of(self->opened);
    return &self->finding;
}

static void accept(elem_finding *finding)
{
    message_finding *self = (message_finding *)finding;
    elem_octets payload = cdt_payload(self->opened);

    if (grade_of(self->opened) == GRADE_CONFIRMED) {
        self->links = notifications_enter(finding->tracker, payload);
        self->news = news_enter(finding->tracker, envelope_mail(payload), CARRIER_MAIL);
    }
    tracker_yield(finding, false);
}

static void report_loss(elem_decoder *out, const transfer_account *account)
{
    cdt leading;

    cdt_open(&leading, out, octets_of_bytes(account->shortfall.leading));
    mule_report_message(out, &leading, &(mule_setting){.account = account});
    cdt_clear(&leading);
}

void elem_tracker_datagram(elem_tracker *tracker, const elem_packet *packet, elem_octets datagram,
                           size_t missing)
{
    static const pmul_client client = {examine, accept, report_loss, &mule_limit};

    pmul_feed(tracker, &client, packet, datagram, missing);
}
