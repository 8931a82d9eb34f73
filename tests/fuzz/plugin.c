/* The plugin inside epan, in two passes. A "Dissector bug" aborts. */
#include "wireshark_api.h"

#include "target.h"

#include "impfuzz/mutate/mend.h"
#include "lib/capture/packet.h"
#include "lib/capture/reader.h"

#include <epan/epan.h>
#include <epan/epan_dissect.h>
#include <wiretap/wtap.h>
#include <wsutil/filesystem.h>
#include <wsutil/privileges.h>
#include <wsutil/report_message.h>
#include <wsutil/wslog.h>

enum {
    /* Opening a file starts every dissector anew, and ending a pass visits all the file's streams.
     */
    INPUTS_IN_A_FILE = 200,
    /* A few octets can make many frames and items, and each item costs the sanitizer several
     * allocations. */
    MOST_FRAMES = 32
};

void plugin_register(void);

typedef struct dissection {
    epan_t *session;
    GPtrArray *frames; /* of frame_data */
    guint next;
    guint32 frames_before; /* of the earlier inputs in this file */
    uint16_t inputs;
} dissection;

/* This takes the place of libwsutil's, so that no file that is opened loads the tables of vendors
 * and services again. That takes 0.2 s and leaks. */
char *get_datafile_path(const char *filename)
{
    return g_build_filename("/nonexistent", filename, NULL);
}

/* Wireshark's other dissectors are not what is being tested, but for those that the plugin calls.
 */
static void start_epan(void)
{
    static const char *const kept[] = {
        "frame", "eth",     "ethertype", "raw",  "ip",   "ipv6", "tcp",   "udp",      "imp", "mule",
        "imf",   "netnews", "mixer",     "smtp", "mmhs", "nntp", "p_mul", "s5066sis", NULL};
    static const struct report_message_routines reports;

    g_setenv("WIRESHARK_ABORT_ON_DISSECTOR_BUG", "1", TRUE);
    g_setenv("WIRESHARK_ABORT_ON_TOO_MANY_ITEMS", "1", TRUE);
    g_setenv("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple", TRUE);
    ws_log_init("fuzz", NULL);
    init_process_policies();
    g_free(configuration_init("fuzz", NULL));
    init_report_message("fuzz", &reports);
    wtap_init(FALSE);
    plugin_register();
    if (!epan_init(NULL, NULL, FALSE))
        g_error("epan did not start");
    prefs_apply_all();
    prefs.gui_max_tree_items = 100000;
    prefs.gui_max_tree_depth = 500;

    void *cookie;

    for (int id = proto_get_first_protocol(&cookie); id != -1;
         id = proto_get_next_protocol(&cookie)) {
        if (proto_can_toggle_protocol(id) && !proto_is_pino(find_protocol_by_id(id)))
            proto_set_decoding(id, g_strv_contains(kept, proto_get_protocol_filter_name(id)));
    }

    /* The stock analysis of P_MUL fails an assertion on damaged PDUs, with or without the plugin.
     */
    char settings[][32] = {"elem.max_size:8192", "p_mul.seq_ack_analysis:FALSE",
                           "ip.use_geoip:FALSE", "ipv6.use_geoip:FALSE"};
    char *error = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        if (prefs_set_pref(settings[i], &error) != PREFS_SET_OK)
            g_error("cannot set %s", settings[i]);
    }
}

/* Gives the packet IPv4 addresses that no earlier input has used, so its connection is a new one.
 */
static elem_octets readdress(GString *copy, const captured *packet, uint16_t input_number)
{
    size_t ip = packet->link_type == LINK_ETHERNET ? 14 : 0;

    for (size_t address = ip + 12; address <= ip + 16 && ip + 20 <= copy->len; address += 4)
        put_number((uint8_t *)copy->str + address, input_number, 2);
    return octets_of_buffer(copy);
}

static void dissect(const captured *packet, void *context)
{
    dissection *work = context;

    if (work->next == MOST_FRAMES)
        return;

    GString *copy = buffer_of(packet->frame.data);
    elem_octets data = readdress(copy, packet, work->inputs);
    wtap_rec record = {.rec_type = REC_TYPE_PACKET,
                       .presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN};
    bool first_pass = work->next == work->frames->len;

    record.ts.secs = (time_t)(packet->time / 1000000000);
    record.rec_header.packet_header.caplen = (guint32)data.size;
    record.rec_header.packet_header.len =
        (guint32)MIN(data.size + packet->frame.missing, WTAP_MAX_PACKET_SIZE_STANDARD);
    record.rec_header.packet_header.len =
        MAX(record.rec_header.packet_header.len, (guint32)data.size);
    record.rec_header.packet_header.pkt_encap =
        packet->link_type == LINK_ETHERNET ? WTAP_ENCAP_ETHERNET : WTAP_ENCAP_RAW_IP;
    if (first_pass) {
        g_ptr_array_add(work->frames, g_new(frame_data, 1));
        frame_data_init(work->frames->pdata[work->next], work->frames_before + work->next + 1,
                        &record, 0, 0);
    }

    epan_dissect_t *tree = epan_dissect_new(work->session, !first_pass, TRUE);

    epan_dissect_run(
        tree, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, &record,
        tvb_new_real_data(data.data, (guint)data.size, (gint)record.rec_header.packet_header.len),
        work->frames->pdata[work->next++], NULL);
    epan_dissect_free(tree);
    buffer_free(copy);
}

static void free_frame(gpointer frame)
{
    frame_data_destroy(frame);
    g_free(frame);
}

static const nstime_t *time_of_frame(struct packet_provider_data *provider _U_, guint32 number _U_)
{
    static const nstime_t start;

    return &start;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct packet_provider_funcs provider = {.get_frame_ts = time_of_frame};
    static dissection work;
    GString *capture = buffer_of(octets_of(data, size));

    if (work.session == NULL)
        start_epan();
    if (work.inputs++ % INPUTS_IN_A_FILE == 0) {
        g_clear_pointer(&work.session, epan_free);
        work = (dissection){.session = epan_new(NULL, &provider), .inputs = 1};
    }
    if (!capture_detect(octets_of(data, size)))
        wrap_traffic(capture, &link_defaults, octets_of(data, size),
                     elem_detect(data, size) == ELEM_KIND_CDT);

    work.frames = g_ptr_array_new_with_free_func(free_frame);
    for (int pass = 0; pass < 2; pass++) {
        input *in = input_of_buffer("", buffer_of(octets_of_buffer(capture)));

        work.next = 0;
        g_free(capture_read(&(capture_reader){dissect, &work, NULL}, in));
        input_close(in);
        if (pass == 0)
            postseq_cleanup_all_protocols();
    }
    work.frames_before += work.frames->len;
    g_ptr_array_unref(work.frames);
    buffer_free(capture);
    return 0;
}
