#include "pmul/datagram.h"

#include "pmul/early_acks.h"
#include "pmul/fields.h"
#include "pmul/pdu_show.h"
#include "pmul/sleepers.h"
#include "pmul/watch.h"

typedef struct datagram_finding {
    elem_finding finding;
    pdu_effect effect;
    likeness like;
    uint32_t offset; /* in the datagram */
    uint32_t size;
    uint32_t missing;
    checksum_kind checksum;
} datagram_finding;

static void show_indexes(const elem_tracker *tracker, const pdu_effect *effect)
{
    elem_decoder *out = tracker->decoder;
    guint early = effect->early_cases != NULL ? effect->early_cases->len : 0;

    if (effect->index != 0)
        report_number(out, &pmul_stream, NOWHERE, effect->index);
    for (guint i = 0; effect->more_indexes != NULL && i < effect->more_indexes->len; i++)
        report_number(out, &pmul_stream, NOWHERE, g_array_index(effect->more_indexes, uint32_t, i));
    for (guint i = 0; i < early; i++) {
        uint32_t index = early_ack_index(tracker, g_array_index(effect->early_cases, uint64_t, i));

        if (index != 0)
            report_number(out, &pmul_stream, NOWHERE, index);
    }
    for (guint i = 0; i < early; i++)
        early_ack_show(tracker, g_array_index(effect->early_cases, uint64_t, i));
}

static const char *remark_on(const datagram_finding *self)
{
    if (self->like.copy_of != 0)
        return " (captured twice)";
    return self->effect.repeat_of != 0 ? " (repeat)" : "";
}

/* In hindsight, the PDUs that began another message under the same ID are known to be that one's.
 */
static pdu_effect effect_in_hindsight(const datagram_finding *self, bool is_ack)
{
    const elem_finding *finding = &self->finding;
    const transfer_verdict *verdict =
        transfer_verdict_of(finding->tracker, self->effect.account_case);
    pdu_effect effect = self->effect;

    if (!is_ack && verdict != NULL && verdict->heir_frame != 0 &&
        finding->packet.frame >= verdict->heir_frame) {
        effect.index = verdict->heir_index;
        effect.account_case = verdict->heir_case;
        effect.ordinal = 0;
    }
    return effect;
}

static void report_datagram(const elem_finding *finding, elem_octets fed)
{
    const datagram_finding *self = (const datagram_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;
    pmul_pdu pdu;

    fed = octets_at(fed, (span){self->offset, self->size});
    pdu_read_unchecked(&pdu, fed, self->missing);
    pdu.checksum = self->checksum;

    pdu_effect effect = effect_in_hindsight(self, pdu.type == PDU_ACK);
    const transfer_verdict *verdict = transfer_verdict_of(finding->tracker, effect.account_case);
    bool whole = verdict != NULL && account_is_whole(&verdict->account);

    report_enter(out, "Datagram", fed, self->offset);
    pdu_show_open(out, &pdu, fed.size, remark_on(self));
    show_indexes(finding->tracker, &effect);
    report_frame(out, &pmul_copy_of, self->like.copy_of);
    report_frame(out, &pmul_may_copy, self->like.may_copy);
    report_frame(out, &pmul_repeat_of, self->effect.repeat_of);
    if (whole && verdict->finding.packet.frame != finding->packet.frame)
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
    /* A message that never completed is told on its last PDU. */
    if (verdict != NULL && !whole && effect.ordinal == verdict->account.tally.pdus)
        elem_finding_report(&verdict->finding, fed);
}

static void clear_datagram(elem_finding *finding)
{
    g_clear_pointer(&((datagram_finding *)finding)->effect.more_indexes, g_array_unref);
    g_clear_pointer(&((datagram_finding *)finding)->effect.early_cases, g_array_unref);
}

static void feed_pdu(elem_tracker *tracker, const pmul_client *client, likeness like,
                     elem_octets datagram, span at, size_t missing)
{
    static const finding_class class = {.report = report_datagram, .clear = clear_datagram};
    datagram_finding *self = finding_new(tracker, &class, sizeof *self, &tracker->pass.packet);
    pmul_pdu pdu;

    pdu_read(&pdu, octets_at(datagram, at), missing);
    self->like = like;
    self->offset = (uint32_t)at.offset;
    self->size = (uint32_t)MIN(at.length, UINT32_MAX);
    self->missing = (uint32_t)MIN(missing, UINT32_MAX);
    self->checksum = pdu.checksum;
    self->effect = like.copy_of != 0 ? transfers_look_up(tracker, &pdu)
                                     : transfers_enter(tracker, client, &pdu, like.may_copy != 0);

    elem_finding *message = g_steal_pointer(&self->effect.message);

    tracker_yield(&self->finding, false);
    if (message != NULL)
        client->accept(message);
}

void pmul_feed(elem_tracker *tracker, const pmul_client *client, const elem_packet *packet,
               const sighting *how, elem_octets datagram, size_t missing)
{
    transfer_table *table = transfer_table_of(tracker);
    likeness like = how != NULL ? sightings_judge(tracker, packet, how, datagram) : (likeness){0};
    span at = NOWHERE;

    tracker_advance(tracker, packet->time);
    tracker->pass.packet = *packet;
    tracker->pass.hosts = (host_pair){0};
    do {
        at = (span){span_end(at), pdu_extent(octets_from(datagram, span_end(at)), missing)};
        feed_pdu(tracker, client, like, datagram, at, span_end(at) == datagram.size ? missing : 0);
        watch_yield(table);
    } while (span_end(at) < datagram.size);
    budget_enforce(&table->resting);
    sleepers_enforce(table);
    budget_enforce(&tracker->state);
}
