#include "lib/capture/reader.h"

#include "lib/capture/link_layer.h"
#include "lib/capture/pcapng.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"

#include <pcap/pcap.h>
#include <poll.h>

enum {
    SNAP_LENGTH = 262144,
    LIVE_BUFFER = 32 << 20,
    LIVE_POLL_MS = 200
};

/* A reader at work. A pcapng needs the filter compiled for each of its link types. */
typedef struct reading {
    const capture_reader *reader;
    GHashTable *programs;
} reading;

/* Of the link types that elem reads, these are the ones whose DLT_ number is not the file's. */
static uint32_t link_type_of(int dlt)
{
    if (dlt == DLT_RAW)
        return LINK_RAW;
    return dlt == DLT_LOOP ? LINK_LOOP : (uint32_t)dlt;
}

static int dlt_of(uint32_t link_type)
{
    if (link_type == LINK_RAW)
        return DLT_RAW;
    return link_type == LINK_LOOP ? DLT_LOOP : (int)link_type;
}

const char *capture_link_name(uint32_t link_type)
{
    const char *name = pcap_datalink_val_to_name(dlt_of(link_type));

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

static void compile(pcap_t *handle, const char *filter, struct bpf_program *program)
{
    if (pcap_compile(handle, program, filter, 1, PCAP_NETMASK_UNKNOWN) != 0)
        cli_fail("cannot use the filter '%s': %s", filter, pcap_geterr(handle));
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
        pcap_t *dead = pcap_open_dead(dlt_of(packet->link_type), SNAP_LENGTH);

        program = g_new0(struct bpf_program, 1);
        g_hash_table_insert(work->programs, key, program);
        compile(dead, work->reader->filter, program);
        pcap_close(dead);
    }
    if (program != NULL && pcap_offline_filter(program, &header, packet->frame.data.data) == 0)
        passed.frame = slice_to(packet->frame, 0);
    work->reader->handler(&passed, work->reader->context);
}

/* Hands on the next packet, if there is one. Returns what pcap_next_ex does. */
static int read_one(pcap_t *handle, packet_handler *handler, void *context)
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
    while ((status = read_one(handle, handler, context)) == 1)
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

static pcap_t *open_interface(const char *interface, const char *filter)
{
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *handle = pcap_create(interface, error);
    struct bpf_program program;

    if (handle == NULL)
        cli_fail("cannot capture on %s: %s", interface, error);
    /* Where the finer precision is not to be had, libpcap stays with microseconds. */
    if (pcap_set_snaplen(handle, SNAP_LENGTH) != 0 || pcap_set_promisc(handle, 1) != 0 ||
        pcap_set_timeout(handle, LIVE_POLL_MS / 4) != 0 ||
        pcap_set_buffer_size(handle, LIVE_BUFFER) != 0 ||
        pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO) == PCAP_ERROR_ACTIVATED)
        cli_fail("cannot capture on %s: libpcap refuses the settings", interface);

    int status = pcap_activate(handle);

    if (status < 0)
        cli_fail("cannot capture on %s: %s (%s)", interface, pcap_statustostr(status),
                 pcap_geterr(handle));
    if (filter != NULL) {
        compile(handle, filter, &program);
        if (pcap_setfilter(handle, &program) != 0)
            cli_fail("cannot use the filter '%s': %s", filter, pcap_geterr(handle));
        pcap_freecode(&program);
    }
    if (pcap_setnonblock(handle, 1, error) != 0)
        cli_fail("cannot capture on %s: %s", interface, error);
    return handle;
}

void capture_live(const capture_reader *reader, const char *interface)
{
    pcap_t *handle = open_interface(interface, reader->filter);
    struct pollfd waiting = {.fd = pcap_get_selectable_fd(handle), .events = POLLIN};
    struct pcap_stat counts;

    cli_say("capturing on %s; Ctrl-C ends it", interface);
    while (!cli_interrupted()) {
        int status = read_one(handle, reader->handler, reader->context);

        if (status < 0) {
            cli_say("the capture on %s ended: %s", interface, pcap_geterr(handle));
            break;
        }
        if (status == 0) {
            output_flush();
            poll(&waiting, 1, LIVE_POLL_MS);
        }
    }
    if (pcap_stats(handle, &counts) == 0 && counts.ps_drop > 0)
        cli_say("the kernel dropped %u packets, which count as lost", counts.ps_drop);
    pcap_close(handle);
}
