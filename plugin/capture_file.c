#include "capture_file.h"

#include "base/calendar.h"
#include "frames.h"
#include "preferences.h"
#include "track/tracker.h"
#include "window.h"

typedef struct packet_findings {
    uint64_t key;
    int64_t time;
    GPtrArray *findings;
} packet_findings;

static struct {
    drawing *canvas;
    elem_tracker *tracker;
    GHashTable *packets;
    bool is_drawing;
    bool is_finished;   /* the tracker has been told that the input has ended */
    bool was_announced; /* Wireshark itself has said that the first pass is over */
} file;

static int settings_protocol;

static uint64_t key_of(const elem_packet *packet)
{
    return (uint64_t)packet->tag << 32 | packet->frame;
}

static guint hash_key(gconstpointer key)
{
    return (guint) * (const uint64_t *)key;
}

static void free_finding(gpointer finding)
{
    elem_finding_free(finding);
}

static void free_packet(gpointer packet)
{
    g_ptr_array_unref(((packet_findings *)packet)->findings);
    g_free(packet);
}

static void catch_up(void);

static void keep_finding(elem_finding *finding, const elem_packet *packet, bool late,
                         void *context _U_)
{
    uint64_t key = key_of(packet);
    packet_findings *kept = g_hash_table_lookup(file.packets, &key);

    if (kept == NULL) {
        kept = g_new(packet_findings, 1);
        *kept = (packet_findings){key, packet->time, g_ptr_array_new_full(1, free_finding)};
        g_hash_table_insert(file.packets, &kept->key, kept);
    }
    if (g_hash_table_size(file.packets) == 1 && kept->findings->len == 0)
        window_when_idle(catch_up);
    if (late)
        elem_finding_shrink(finding);
    g_ptr_array_add(kept->findings, finding);
}

static void finish(void)
{
    if (file.tracker != NULL && !file.is_finished)
        elem_tracker_finish(file.tracker);
    file.is_finished = true;
}

/* The window filters and counts on the first pass, when no frame knows yet what became of its mail.
 */
static void catch_up(void)
{
    finish();
    if (window_has_filter() || !file.was_announced)
        window_filter_again();
}

static void open_file(void)
{
    elem_decoder *decoder;

    file.canvas = drawing_new(&decoder);
    preferences_apply(decoder);
    file.packets = g_hash_table_new_full(hash_key, g_int64_equal, NULL, free_packet);
    file.tracker = elem_tracker_new(decoder, keep_finding, NULL);
    file.tracker->is_previewed = true;
    file.is_finished = file.was_announced = false;
    elem_tracker_keep_hindsight(file.tracker);
}

static void end_first_pass(void)
{
    file.was_announced = true;
    finish();
}

static void close_file(void)
{
    window_when_idle(NULL);
    frames_reset();
    g_clear_pointer(&file.tracker, elem_tracker_free);
    g_clear_pointer(&file.packets, g_hash_table_destroy);
    g_clear_pointer(&file.canvas, drawing_free);
}

void capture_file_register(void)
{
    settings_protocol = proto_register_protocol(
        "Settings of the IMP, MULE, MIXER and NETNEWS dissectors", "elem", "elem");
    proto_set_cant_toggle(settings_protocol);
    preferences_register(settings_protocol);
    register_init_routine(open_file);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(close_file);
}

/* Whether a transfer has gone quiet depends on how long the capture goes on, with any traffic. */
static int follow_clock(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree _U_, void *data _U_)
{
    if (PINFO_FD_VISITED(pinfo) || capture_file_tracker() == NULL)
        return 0;

    elem_packet packet = capture_file_packet(pinfo, 0);

    file.is_finished = false;
    if ((pinfo->presence_flags & PINFO_HAS_TS) != 0)
        tracker_advance(file.tracker, packet.time);
    return 0;
}

void capture_file_handoff(void)
{
    register_postdissector(register_dissector("elem", follow_clock, settings_protocol));
}

elem_tracker *capture_file_tracker(void)
{
    /* A mail could hold a packet that Wireshark hands back to us, while libelem is still reporting.
     */
    return file.is_drawing ? NULL : file.tracker;
}

elem_packet capture_file_packet(const packet_info *pinfo, uint32_t tag)
{
    uint64_t time = (uint64_t)pinfo->abs_ts.secs * NANOSECONDS + (uint64_t)pinfo->abs_ts.nsecs;

    return (elem_packet){frames_place_of(pinfo), tag, (int64_t)(time & INT64_MAX)};
}

static void report_findings(elem_decoder *decoder _U_, elem_octets fed, const void *context)
{
    const GPtrArray *findings = context;

    for (guint i = 0; i < findings->len; i++) {
        elem_finding_report(findings->pdata[i], fed);
        elem_finding_shrink(findings->pdata[i]);
    }
}

void capture_file_draw_in(reporter *report, const void *context, tvbuff_t *tvb, packet_info *pinfo,
                          proto_tree *tree)
{
    file.is_drawing = true;
    TRY
    {
        draw_report(file.canvas, report, context, tvb, pinfo, tree);
    }
    FINALLY
    {
        file.is_drawing = false;
    }
    ENDTRY;
}

void capture_file_draw(const elem_packet *packet, tvbuff_t *tvb, packet_info *pinfo,
                       proto_tree *tree)
{
    /* After a redissection, the first sign that its pass is over is a frame that comes again. */
    if (PINFO_FD_VISITED(pinfo) && !file.is_finished && !window_is_reading())
        finish();
    file.tracker->previewing = PINFO_FD_VISITED(pinfo) && !file.is_finished;

    uint64_t key = key_of(packet);
    const packet_findings *kept = g_hash_table_lookup(file.packets, &key);

    /* A time shift changes the delays, and what has expired, and Wireshark does not redissect for
     * it. */
    if (kept != NULL && kept->time != packet->time)
        window_when_idle(window_redissect);
    if (kept != NULL)
        capture_file_draw_in(report_findings, kept->findings, tvb, pinfo, tree);
}

void capture_file_draw_with(reporter *report, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    capture_file_draw_in(report, NULL, tvb, pinfo, tree);
}
