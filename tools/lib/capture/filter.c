#include "lib/capture/filter.h"

#include "lib/capture/libpcap.h"
#include "lib/capture/wrappers.h"

struct packet_filter {
    const capture_reader *reader;
    GHashTable *programs; /* by link type; NULL for one that the filter has no meaning for */
};

static void free_program(gpointer program)
{
    if (program != NULL)
        pcap_freecode(program);
    g_free(program);
}

packet_filter *packet_filter_new(const capture_reader *reader)
{
    packet_filter *self = g_new(packet_filter, 1);

    *self = (packet_filter){reader, g_hash_table_new_full(NULL, NULL, NULL, free_program)};
    return self;
}

void packet_filter_free(packet_filter *self)
{
    g_hash_table_destroy(self->programs);
    g_free(self);
}

/* Exits if the filter is wrong for Ethernet too. */
static struct bpf_program *compile_for(const char *filter, uint32_t link_type)
{
    struct bpf_program *program = g_new0(struct bpf_program, 1);
    pcap_t *dead = pcap_open_dead(libpcap_dlt_of(link_type), SNAP_LENGTH);
    bool fits = pcap_compile(dead, program, filter, 1, PCAP_NETMASK_UNKNOWN) == 0;

    pcap_close(dead);
    if (fits)
        return program;
    dead = pcap_open_dead(DLT_EN10MB, SNAP_LENGTH);
    libpcap_compile(dead, filter, program);
    pcap_close(dead);
    free_program(program);
    return NULL;
}

static const struct bpf_program *program_for(const packet_filter *self, uint32_t link_type)
{
    gpointer program;

    if (!g_hash_table_lookup_extended(self->programs, GUINT_TO_POINTER(link_type), NULL,
                                      &program)) {
        program = compile_for(self->reader->filter, link_type);
        g_hash_table_insert(self->programs, GUINT_TO_POINTER(link_type), program);
    }
    return program;
}

/*
 * BSD loopback has numbers that differ from system to system, and libpcap cannot filter some other
 * link types at all. There the filter gets the IP packet inside.
 */
static filtering judge(const packet_filter *self, const captured *packet)
{
    bool is_loopback = packet->link_type == LINK_NULL || packet->link_type == LINK_LOOP;
    const struct bpf_program *program = is_loopback ? NULL : program_for(self, packet->link_type);
    slice tested = packet->frame;

    if (program == NULL && wrappers_find_ip(packet->link_type, &tested))
        program = program_for(self, LINK_RAW);
    if (program == NULL)
        return FILTER_UNFIT;

    struct pcap_pkthdr header = {
        .caplen = (bpf_u_int32)tested.data.size,
        .len = (bpf_u_int32)(packet->frame.data.size + packet->frame.missing),
    };

    return pcap_offline_filter(program, &header, tested.data.data) != 0 ? FILTER_PASSED
                                                                        : FILTER_REFUSED;
}

void packet_filter_add(const captured *packet, void *context)
{
    const packet_filter *self = context;
    captured judged = *packet;

    if (packet->link_type != LINK_NO_PACKET && wrapper_is_known(BY_LINK_TYPE(packet->link_type)))
        judged.filtered = judge(self, packet);
    self->reader->handler(&judged, self->reader->context);
}
