#include "lib/capture/libpcap.h"

#include "lib/cli/cli.h"

/* Of the link types that elem reads, these are the ones whose DLT_ number is not the file's. */
static uint32_t link_type_of(int dlt)
{
    if (dlt == DLT_RAW)
        return LINK_RAW;
    return dlt == DLT_LOOP ? LINK_LOOP : (uint32_t)dlt;
}

int libpcap_dlt_of(uint32_t link_type)
{
    if (link_type == LINK_RAW)
        return DLT_RAW;
    return link_type == LINK_LOOP ? DLT_LOOP : (int)link_type;
}

void libpcap_compile(pcap_t *handle, const char *filter, struct bpf_program *program)
{
    if (pcap_compile(handle, program, filter, 1, PCAP_NETMASK_UNKNOWN) != 0)
        cli_fail("cannot use the filter '%s': %s", filter, pcap_geterr(handle));
}

int libpcap_read_one(pcap_t *handle, packet_handler *handler, void *context)
{
    struct pcap_pkthdr *header;
    const u_char *data;
    int status = pcap_next_ex(handle, &header, &data);

    if (status == 1) {
        int64_t unit = pcap_get_tstamp_precision(handle) == PCAP_TSTAMP_PRECISION_NANO ? 1 : 1000;
        captured packet = {
            .link_type = link_type_of(pcap_datalink(handle)),
            .time = (int64_t)(uint32_t)header->ts.tv_sec * 1000000000 + header->ts.tv_usec * unit,
            .frame = {octets_of(data, header->caplen),
                      header->len - MIN(header->len, header->caplen)},
        };

        handler(&packet, context);
    }
    return status;
}
