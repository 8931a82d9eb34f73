#include "lib/capture/services.h"

#include "base/lines.h"
#include "content/smtp_stream.h"
#include "imp/detect.h"
#include "lib/capture/sis_stream.h"
#include "s5066/primitive.h"

service service_at(const traffic_settings *settings, uint16_t port)
{
    if (ports_have(settings->imp_ports, port))
        return SERVICE_IMP;
    if (ports_have(settings->nntp_ports, port))
        return SERVICE_NNTP;
    if (port == SIS_PORT || (settings->sis_ports != NULL && ports_have(settings->sis_ports, port)))
        return SERVICE_SIS;
    return ports_have(settings->smtp_ports, port) ? SERVICE_SMTP : SERVICE_UNKNOWN;
}

/* If the other port is that of another well-known service, either could be the server. */
service service_between(const traffic_settings *settings, const endpoints *ends)
{
    service to = service_at(settings, ends->destination_port);
    service from = service_at(settings, ends->source_port);
    uint16_t other = to != SERVICE_UNKNOWN ? ends->source_port : ends->destination_port;

    if (to != SERVICE_UNKNOWN && from != SERVICE_UNKNOWN)
        return to;
    return other != 0 && other < WELL_KNOWN_PORTS ? SERVICE_UNKNOWN : MAX(to, from);
}

service service_in(traffic *seen, elem_octets data)
{
    capture_notes *notes = &seen->notes;

    if (elem_is_imp(data)) {
        if (seen->settings->heuristics)
            return SERVICE_IMP;
        if (notes->likely_imp_port == 0)
            notes->likely_imp_port = seen->ends.destination_port;
    } else if (notes->likely_nntp_port == 0 &&
               (octets_begin(data, "IHAVE <") || octets_begin(data, "TAKETHIS <") ||
                octets_begin(data, "MODE READER\r") || octets_begin(data, "ARTICLE "))) {
        notes->likely_nntp_port = seen->ends.destination_port;
    }
    return SERVICE_UNKNOWN;
}

service service_named(elem_octets dissector)
{
    if (octets_are(dissector, "imp") || octets_are(dissector, "imp_tcp"))
        return SERVICE_IMP;
    if (octets_are(dissector, "nntp") || octets_are(dissector, "netnews"))
        return SERVICE_NNTP;
    return octets_are(dissector, "smtp") ? SERVICE_SMTP : SERVICE_UNKNOWN;
}

bool service_may_begin(service carried, elem_octets data)
{
    size_t word = 0;

    if (carried == SERVICE_IMP)
        return imp_begins_bag(data) == YES;
    if (carried == SERVICE_SIS)
        return sis_frame_of(data, &(sis_frame){0}) == SIS_FRAMED;
    while (word < data.size &&
           (g_ascii_isupper(data.data[word]) || g_ascii_isdigit(data.data[word])))
        word++;
    return word >= 3 && word < data.size && octet_in(data.data[word], " \r");
}

static elem_stream *new_stream(traffic *seen, service carried, const endpoints *ends,
                               uint32_t sequence, bool at_start)
{
    const uint16_t *ports = seen->settings->smtp_ports;

    if (carried == SERVICE_SIS)
        return sis_stream_new(seen, sequence);
    if (carried != SERVICE_SMTP)
        return elem_stream_new(seen->tracker,
                               carried == SERVICE_IMP ? ELEM_KIND_IMP : ELEM_KIND_NNTP, sequence,
                               at_start);
    if (ports_have(ports, ends->source_port) && !ports_have(ports, ends->destination_port))
        return NULL;
    return smtp_stream_new(seen->tracker, sequence, at_start);
}

elem_stream *service_stream_new(traffic *seen, service carried, const endpoints *ends,
                                uint32_t sequence, bool at_start)
{
    elem_stream *stream = new_stream(seen, carried, ends, sequence, at_start);

    if (stream == NULL)
        return NULL;
    stream->latest = seen->packet;
    if (ends->address_size != 0) {
        stream->hosts =
            (host_pair){hash_octets(seen->seed, octets_of(ends->source, ends->address_size)),
                        hash_octets(seen->seed, octets_of(ends->destination, ends->address_size))};
        stream->connection = hash_number(stream->hosts.from, ends->source_port) +
                             hash_number(stream->hosts.to, ends->destination_port);
    }
    return stream;
}
