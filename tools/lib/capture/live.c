#include "lib/capture/live.h"

#include "lib/capture/libpcap.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"

#include <poll.h>

enum {
    LIVE_BUFFER = 32 << 20,
    BATCH_MS = 50, /* the kernel hands packets over in batches, at least so often */
    POLL_MS = 100,
    LAG_MS = 4 * BATCH_MS /* by then a packet has surely been handed over */
};

typedef struct capturing {
    const capture_reader *reader;
    int64_t latest; /* the time of a packet */
    uint64_t packets;
} capturing;

static pcap_t *open_interface(const char *interface, const char *filter)
{
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *handle = pcap_create(interface, error);
    struct bpf_program program;

    if (handle == NULL)
        cli_fail("cannot capture on %s: %s", interface, error);
    /* Where the finer precision is not to be had, libpcap stays with microseconds. */
    if (pcap_set_snaplen(handle, SNAP_LENGTH) != 0 || pcap_set_promisc(handle, 1) != 0 ||
        pcap_set_timeout(handle, BATCH_MS) != 0 || pcap_set_buffer_size(handle, LIVE_BUFFER) != 0 ||
        pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO) == PCAP_ERROR_ACTIVATED)
        cli_fail("cannot capture on %s: libpcap refuses the settings", interface);

    int status = pcap_activate(handle);

    if (status < 0)
        cli_fail("cannot capture on %s: %s (%s)", interface, pcap_statustostr(status),
                 pcap_geterr(handle));
    if (filter != NULL) {
        libpcap_compile(handle, filter, &program);
        if (pcap_setfilter(handle, &program) != 0)
            cli_fail("cannot use the filter '%s': %s", filter, pcap_geterr(handle));
        pcap_freecode(&program);
    }
    if (pcap_setnonblock(handle, 1, error) != 0)
        cli_fail("cannot capture on %s: %s", interface, error);
    return handle;
}

static void hand_on(const captured *packet, void *context)
{
    capturing *work = context;

    work->latest = packet->time;
    work->packets++;
    work->reader->handler(packet, work->reader->context);
}

static int64_t clock_time(void)
{
    return g_get_real_time() * 1000;
}

/* Returns how many were dropped. */
static uint64_t tell_counts(pcap_t *handle, uint64_t packets)
{
    struct pcap_stat counts = {0};
    GString *text = g_string_new(NULL);

    text_append_count(text, packets, "packet");
    if (pcap_stats(handle, &counts) != 0)
        cli_say("%s captured; how many the kernel dropped is not known", text->str);
    else
        cli_say("%s captured, %u dropped by the kernel", text->str, counts.ps_drop);
    buffer_free(text);
    return counts.ps_drop;
}

/* After an interrupt it goes on until it has every packet from before that moment. */
bool live_capture(const capture_reader *reader, idle_handler *idle, const char *interface,
                  uint64_t most, uint64_t *dropped)
{
    pcap_t *handle = open_interface(interface, reader->filter);
    struct pollfd waiting = {.fd = pcap_get_selectable_fd(handle), .events = POLLIN};
    capturing work = {.reader = reader};
    int64_t end = INT64_MAX;
    int status = 0;

    cli_say("capturing on %s; Ctrl-C ends it", interface);
    while (status >= 0 && work.latest <= end && work.packets < most) {
        int64_t now = clock_time();
        int64_t settled = now - LAG_MS * INT64_C(1000000);

        if (cli_interrupted())
            end = MIN(end, now);
        status = libpcap_read_one(handle, hand_on, &work);
        if (status != 0)
            continue;
        idle(MAX(work.latest, MIN(settled, end)), reader->context);
        if (settled >= end)
            break;
        output_flush();
        poll(&waiting, 1, POLL_MS);
    }
    if (status < 0)
        cli_say("the capture on %s broke off: %s", interface, pcap_geterr(handle));
    *dropped = tell_counts(handle, work.packets);
    pcap_close(handle);
    return status >= 0;
}
