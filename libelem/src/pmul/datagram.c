#include "pmul/datagram.h"

#include "pmul/fields.h"
#include "pmul/pdu_show.h"
#include "pmul/transfer_table.h"

typedef struct datagram_finding {
    elem_finding finding;
    pdu_effect effect;
    uint32_t missing;
    checksum_kind checksum;
} datagram_finding;

static void report_datagram(const elem_finding *finding, elem_octets fed)
{
    const datagram_finding *self = (const datagram_finding *)finding;
    const transfer_verdict *verdict = tracker_verdict(finding->tracker, self->effect.account_case);
    elem_decoder *out = finding->tracker->decoder;
    bool delivered = verdict != NULL && account_is_whole(&verdict->account);
    bool is_last = verdict != NULL && verdict->finding.packet.frame == finding->packet.frame &&
                   verdict->finding.packet.tag == finding->packet.tag;
    pmul_pdu pdu;

    pdu_read_unchecked(&pdu, fed, self->missing);
    pdu.checksum = self->checksum;
    report_enter(out, "Datagram", fed, 0);
    pdu_show_open(out, &pdu, fed.size, self->effect.repeat_of != 0);
    report_frame(out, &pmul_repeat_of, self->effect.repeat_of);
    if (delivered && !is_last)
        report_frame(out, &pmul_mail_in, verdict->finding.packet.frame);
    if (self->effect.id_reused)
        report_fault(out, &pmul_id_reused, (span){AT_MESSAGE, ID_SIZE}, NULL,
                     "Data PDU %u differs from the earlier one of message %u, so another message "
                     "begins",
                     pdu.number, pdu.message);
    if (self->effect.expired)
        report_fault(out, &pmul_expired, (span){AT_MESSAGE, ID_SIZE}, NULL,
                     "message %u has expired by the capture's clock, so a receiver may drop it",
                     pdu.message);
    report_close(out, &pmul_protocol, (span){0, pdu.data.size});
    report_leave(out);
    if (is_last && !delivered)
        elem_finding_report(&verdict->finding, fed);
}

void pmul_feed(elem_tracker *tracker, const pmul_client *client, const elem_packet *packet,
               elem_octets datagram, size_t missing)
{
    static const finding_class class = {.report = report_datagram};
    datagram_finding *self = finding_new(tracker, &class, sizeof *self, packet);
    pmul_pdu pdu;

    tracker->pass.packet = *packet;
    pdu_read(&pdu, datagram, missing);
    self->missing = (uint32_t)MIN(missing, UINT32_MAX);
    self->checksum = pdu.checksum;
    self->effect = transfers_enter(tracker, client, &pdu);

    elem_finding *message = g_steal_pointer(&self->effect.message);

    tracker_yield(&self->finding, false);
    if (message != NULL)
        client->accept(message);
    budget_enforce(&transfer_table_of(tracker)->resting);
    budget_enforce(&tracker->state);
}
