#include "lib/capture/reader.h"

#include "lib/capture/filter.h"
#include "lib/capture/libpcap.h"
#include "lib/capture/pcapng.h"
#include "lib/cli/system.h"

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

static size_t read_some(void *in, char *to, size_t room)
{
    elem_octets some = octets_at(input_peek(in, 1), (span){0, room});

    if (some.size > 0)
        memcpy(to, some.data, some.size);
    input_consume(in, some.size);
    return some.size;
}

static char *read_packets(system_stream *stream, pcap_t *handle, packet_handler *handler,
                          void *context)
{
    int status;

    do {
        system_stream_mark(stream);
        status = libpcap_read_one(handle, handler, context);
    } while (status == 1 || system_stream_refill(stream));
    return status == PCAP_ERROR ? g_strdup(pcap_geterr(handle)) : NULL;
}

static char *read_pcap(input *in, packet_handler *handler, void *context)
{
    char error[PCAP_ERRBUF_SIZE];
    FILE *file;
    system_stream *stream = system_stream_open(read_some, in, &file);
    pcap_t *handle;

    do
        handle = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error);
    while (handle == NULL && system_stream_refill(stream));

    char *fault = handle != NULL ? read_packets(stream, handle, handler, context) : g_strdup(error);

    if (handle != NULL)
        pcap_close(handle);
    else
        (void)fclose(file);
    g_free(stream);
    return fault;
}

char *capture_read(const capture_reader *reader, input *in)
{
    packet_filter *filter = reader->filter != NULL ? packet_filter_new(reader) : NULL;
    elem_octets start = input_peek(in, 4);
    bool is_pcapng = start.size >= 4 && get_u32(start.data) == PCAPNG_SECTION;
    char *(*read_format)(input *, packet_handler *, void *) = is_pcapng ? pcapng_read : read_pcap;
    char *fault = filter != NULL ? read_format(in, packet_filter_add, filter)
                                 : read_format(in, reader->handler, reader->context);

    g_clear_pointer(&filter, packet_filter_free);
    return fault;
}

typedef struct glance {
    input *in;
    int64_t time;
} glance;

static void note_first(const captured *packet, void *context)
{
    glance *work = context;

    if (work->time == 0 && packet->time != 0) {
        work->time = packet->time;
        input_abandon(work->in);
    }
}

int64_t capture_first_time(input *in)
{
    glance work = {in, 0};

    if (capture_detect(input_peek(in, 4)))
        g_free(capture_read(&(capture_reader){note_first, &work, NULL}, in));
    return work.time;
}
