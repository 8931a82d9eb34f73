#include "pmul/datagram.h"

#include "pmul/fields.h"
#include "pmul/pdu_show.h"
#include "pmul/watch.h"

typedef struct datagram_finding {
    elem_finding finding;
    pdu_effect effect;
    uint32_t missing;
    checksum_kind checksum;
} datagram_finding;

static void show_indexes(elem_decoder *out, const pdu_effect *effect)
{
    if (effect->index != 0)
        report_number(out, &pmul_stream, NOWHERE, effect->index);
    for (guint i = 0; effect->more_indexes != NULL && i < effect->more_indexes->len; i++)
        report_number(out, &pmul_stream, NOWHERE, g_array_index(effect->more_indexes, uint32_t, i));
}

/* In hindsight, the PDUs that began another message under the same ID are known to be that one's.
 */
static pdu_effect effect_in_hindsight(const datagram_finding *self, bool is_ack)
{
    const elem_finding *finding = &self->finding;
    const transfer_verdict *verdict = tracker_verdict(finding->tracker, self->effect.account_case);
    pdu_effect effect = self->effect;

    if (!is_ack && verdict != NULL && verdict->heir_frame != 0 &&
        finding->packet.frame >= verdict->heir_frame) {
        effect.index = verdict->heir_index;
        effect.account_case = verdict->heir_case;
    }
    return effect;
}

static void report_datagram(const elem_finding *finding, elem_octets fed)
{
    const datagram_finding *self = (const datagram_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;
    pmul_pdu pdu;

    pdu_read_unchecked(&pdu, fed, self->missing);
    pdu.checksum = self->checksum;

    pdu_effect effect = effect_in_hindsight(self, pdu.type == PDU_ACK);
    const transfer_verdict *verdict = tracker_verdict(finding->tracker, effect.account_case);
    bool whole = verdict != NULL && account_is_whole(&verdict->account);
    bool is_last = verdict != NULL && verdict->finding.packet.frame == finding->packet.frame &&
                   verdict->finding.packet.tag == finding->packet.tag;

    report_enter(out, "Datagram", fed, 0);
    pdu_show_open(out, &pdu, fed.size, self->effect.repeat_of != 0);
    show_indexes(out, &effect);
    report_frame(out, &pmul_repeat_of, self->effect.repeat_of);
    if (whole && !is_last)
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
    if (is_last && !whole)
        elem_finding_report(&verdict->finding, fed);
}

static void clear_datagram(elem_finding *finding)
{
    g_clear_pointer(&((datagram_finding *)finding)->effect.more_indexes, g_array_unref);
}

void pmul_feed(elem_tracker *tracker, const pmul_client *client, const elem_packet *packet,
               elem_octets datagram, size_t missing)
{
    static const finding_class class = {.report = report_datagram, .clear = clear_datagram};
    datagram_finding *self = finding_new(tracker, &class, sizeof *self, packet);
    transfer_table *table = transfer_table_of(tracker);
    pmul_pdu pdu;

    tracker_advance(tracker, packet->time);
    tracker->pass.packet = *packet;
    pdu_read(&pdu, datagram, missing);
    self->missing = (uint32_t)MIN(missing, UINT32_MAX);
    self->checksum = pdu.checksum;
    self->effect = transfers_enter(tracker, client, &pdu);

    elem_finding *message = g_steal_pointer(&self->effect.message);

    tracker_yield(&self->finding, false);
    if (message != NULL)
        client->accept(message);
    watch_yield(table);
    budget_enforce(&table->resting);
    budget_enforce(&tracker->state);
}
