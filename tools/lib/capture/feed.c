#include "lib/capture/feed.h"

#include "content/smtp_stream.h"
#include "lib/capture/reader.h"
#include "lib/capture/traffic.h"
#include "news/nntp.h"
#include "pmul/pdu.h"

typedef struct feeding {
    traffic seen;
    bool first_pass;
} feeding;

elem_decoder *feed_decoder_new(elem_sink *sink, void *context)
{
    elem_decoder *decoder = elem_decoder_new(sink, context);

    elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, FUZZ_MAX_SIZE);
    return decoder;
}

static void on_finding(elem_finding *finding, const elem_packet *packet, bool late, void *context)
{
    const feeding *work = context;

    (void)late;
    /* Every other one is reported as a kept finding would be. */
    if (packet->frame % 2 == 0)
        elem_finding_shrink(finding);
    if (!work->first_pass)
        elem_finding_report(finding, work->seen.fed);
    elem_finding_free(finding);
}

static bool feed_pass(feeding *work, elem_tracker *tracker, elem_octets data)
{
    static const uint16_t imp_ports[] = {IMP_PORT, 0};
    static const uint16_t nntp_ports[] = {NNTP_PORT, 0};
    static const uint16_t smtp_ports[] = {SMTP_PORT, 0};
    static const uint16_t pmul_ports[] = {PMUL_DATA_PORT, PMUL_ACK_PORT, 0};
    static const traffic_settings settings = {imp_ports,  nntp_ports, smtp_ports,
                                              pmul_ports, true,       NULL};
    input *in = input_of_buffer("", buffer_of(data));

    traffic_init(&work->seen, &settings, tracker);

    char *fault = capture_read(&(capture_reader){traffic_add, &work->seen, NULL}, in);
    bool sound = fault == NULL;

    traffic_finish(&work->seen);
    elem_tracker_finish(tracker);
    elem_tracker_rewind(tracker);
    input_close(in);
    g_free(fault);
    return sound;
}

bool feed_input(elem_decoder *decoder, elem_octets data, bool hindsight)
{
    if (!capture_detect(data)) {
        elem_kind kind = elem_detect(data.data, data.size);

        return elem_decode(decoder, kind != ELEM_KIND_UNKNOWN ? kind : ELEM_KIND_IMP, data.data,
                           data.size);
    }

    feeding work = {.first_pass = hindsight};
    elem_tracker *tracker = elem_tracker_new(decoder, on_finding, &work);

    if (hindsight) {
        elem_tracker_keep_hindsight(tracker);
        feed_pass(&work, tracker, data);
        work.first_pass = false;
    }

    bool sound = feed_pass(&work, tracker, data);

    elem_tracker_free(tracker);
    return sound;
}

void feed_datagram(elem_decoder *decoder, elem_octets datagram)
{
    feeding work = {.seen.fed = datagram};
    elem_tracker *tracker = elem_tracker_new(decoder, on_finding, &work);

    elem_tracker_datagram(tracker, &(elem_packet){.frame = 1}, datagram, 0);
    elem_tracker_free(tracker);
}
