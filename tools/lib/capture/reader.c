#include "lib/capture/reader.h"

#include "lib/capture/libpcap.h"
#include "lib/capture/link_layer.h"
#include "lib/capture/pcapng.h"

/* A reader at work. A pcapng needs the filter compiled for each of its link types. */
typedef struct reading {
    const capture_reader *reader;
    GHashTable *programs;
} reading;

const char *capture_link_name(uint32_t link_type)
{
    const char *name = pcap_datalink_val_to_name(libpcap_dlt_of(link_type));

    return name != NULL ? name : "unnamed";
}

bool capture_detect(elem_octets start)
{
    /* Microseconds, nanoseconds, and a variant from old Linux systems. */
    static const uint32_t magics[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34, PCAPNG_SECTION};

    for (size_t i = 0; start.size >= 4 && i < G_N_ELEMENTS(magics); i++) {
        if (get_u32(start.data) == magics[i] ||
            get_u32(start.data) == GUINT32_SWAP_LE_BE(magics[i]))
            return true;
    }
    return false;
}

static void free_program(gpointer program)
{
    pcap_freecode(program);
    g_free(program);
}

/* A packet that the filter refuses is handed on empty, so that the frames keep their numbers. */
static void filter_packet(const captured *packet, void *context)
{
    const reading *work = context;
    gpointer key = GUINT_TO_POINTER(packet->link_type);
    struct bpf_program *program = g_hash_table_lookup(work->programs, key);
    struct pcap_pkthdr header = {
        .caplen = (bpf_u_int32)packet->frame.data.size,
        .len = (bpf_u_int32)(packet->frame.data.size + packet->frame.missing),
    };
    captured passed = *packet;

    if (program == NULL && link_is_known(packet->link_type)) {
        pcap_t *dead = pcap_open_dead(libpcap_dlt_of(packet->link_type), SNAP_LENGTH);

        program = g_new0(struct bpf_program, 1);
        g_hash_table_insert(work->programs, key, program);
        libpcap_compile(dead, work->reader->filter, program);
        pcap_close(dead);
    }
    if (program != NULL && pcap_offline_filter(program, &header, packet->frame.data.data) == 0)
        passed.frame = slice_to(packet->frame, 0);
    work->reader->handler(&passed, work->reader->context);
}

static ssize_t read_cookie(void *cookie, char *to, size_t room)
{
    elem_octets some = octets_at(input_peek(cookie, 1), (span){0, room});

    memcpy(to, some.data, some.size);
    input_consume(cookie, some.size);
    return (ssize_t)some.size;
}

static char *read_pcap(input *in, packet_handler *handler, void *context)
{
    char error[PCAP_ERRBUF_SIZE] = "out of memory";
    FILE *file = fopencookie(in, "r", (cookie_io_functions_t){.read = read_cookie});
    pcap_t *handle =
        file != NULL
            ? pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error)
            : NULL;
    int status;

    if (handle == NULL) {
        if (file != NULL)
            (void)fclose(file);
        return g_strdup(error);
    }
    while ((status = libpcap_read_one(handle, handler, context)) == 1)
        continue;

    char *fault = status == PCAP_ERROR ? g_strdup(pcap_geterr(handle)) : NULL;

    pcap_close(handle);
    return fault;
}

char *capture_read(const capture_reader *reader, input *in)
{
    reading work = {reader, g_hash_table_new_full(NULL, NULL, NULL, free_program)};
    elem_octets start = input_peek(in, 4);
    bool is_pcapng = start.size >= 4 && get_u32(start.data) == PCAPNG_SECTION;
    char *(*read_format)(input *, packet_handler *, void *) = is_pcapng ? pcapng_read : read_pcap;
    char *fault = reader->filter != NULL ? read_format(in, filter_packet, &work)
                                         : read_format(in, reader->handler, reader->context);

    g_hash_table_destroy(work.programs);
    return fault;
}
