#include "capture_file.h"

#include "base/calendar.h"
#include "frames.h"
#include "preferences.h"
#include "track/tracker.h"
#include "window.h"

static struct {
    drawing *canvas;
    elem_tracker *tracker;
    GHashTable *packets; /* each one's findings are a ring, and this has the latest of them */
    bool is_drawing;
    bool is_finished;   /* the tracker has been told that the input has ended */
    bool was_announced; /* Wireshark itself has said that the first pass is over */
} file;

/* Not of the tag, which the input can choose. */
static guint hash_packet(gconstpointer key)
{
    return ((const elem_packet *)key)->frame;
}

static gboolean is_same_packet(gconstpointer a, gconstpointer b)
{
    const elem_packet *left = a;
    const elem_packet *right = b;

    return left->frame == right->frame && left->tag == right->tag;
}

static void free_findings(gpointer key _U_, gpointer latest, gpointer context _U_)
{
    GSList *first = g_steal_pointer(&((GSList *)latest)->next);

    for (const GSList *link = first; link != NULL; link = link->next)
        elem_finding_free(link->data);
    g_slist_free(first);
}

static void catch_up(void);

static void keep_finding(elem_finding *finding, const elem_packet *packet _U_, bool late,
                         void *context _U_)
{
    GSList *latest = g_hash_table_lookup(file.packets, &finding->packet);
    GSList *added = g_slist_prepend(NULL, finding);

    if (g_hash_table_size(file.packets) == 0)
        window_when_idle(catch_up);
    if (late)
        elem_finding_shrink(finding);
    added->next = latest != NULL ? latest->next : added;
    if (latest != NULL)
        latest->next = added;
    g_hash_table_insert(file.packets, &finding->packet, added);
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
    file.packets = g_hash_table_new(hash_packet, is_same_packet);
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
    if (file.packets != NULL)
        g_hash_table_foreach(file.packets, free_findings, NULL);
    g_clear_pointer(&file.packets, g_hash_table_destroy);
    g_clear_pointer(&file.canvas, drawing_free);
}

int capture_file_register(void)
{
    int settings_protocol = proto_register_protocol(
        "Settings of the IMP, MULE, MIXER and NETNEWS dissectors", "elem", "elem");

    proto_set_cant_toggle(settings_protocol);
    preferences_register(settings_protocol);
    register_init_routine(open_file);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(close_file);
    return settings_protocol;
}

/* Whether a transfer has gone quiet depends on how long the capture goes on, with any traffic. */
void capture_file_follow_clock(const packet_info *pinfo)
{
    if (PINFO_FD_VISITED(pinfo) || capture_file_tracker() == NULL)
        return;

    elem_packet packet = capture_file_packet(pinfo, 0);

    file.is_finished = false;
    if ((pinfo->presence_flags & PINFO_HAS_TS) != 0)
        tracker_advance(file.tracker, packet.time);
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
    const GSList *link = context;

    do {
        link = link->next;
        elem_finding_report(link->data, fed);
        elem_finding_shrink(link->data);
    } while (link != context);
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

    const GSList *kept = g_hash_table_lookup(file.packets, packet);

    if (kept == NULL)
        return;

    /* A time shift changes the delays, and what has expired, and Wireshark does not redissect for
     * it. */
    if (((const elem_finding *)kept->next->data)->packet.time != packet->time)
        window_when_idle(window_redissect);
    capture_file_draw_in(report_findings, kept, tvb, pinfo, tree);
}

void capture_file_draw_with(reporter *report, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    capture_file_draw_in(report, NULL, tvb, pinfo, tree);
}
