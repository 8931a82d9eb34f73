#include "capture_file.h"

#include "base/calendar.h"
#include "track/tracker.h"

typedef struct packet_findings {
    uint64_t key;
    GPtrArray *findings;
} packet_findings;

static struct {
    drawing *canvas;
    elem_tracker *tracker;
    GHashTable *packets;
    bool is_drawing;
} file;

static guint limits[LIMIT_COUNT];
static int settings_protocol;
static guint quiet_time = USUAL_QUIET_TIME;
static const char *gateway = USUAL_GATEWAY;
static const char *conversion_time = "";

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

static void keep_finding(elem_finding *finding, const elem_packet *packet, bool late,
                         void *context _U_)
{
    uint64_t key = key_of(packet);
    packet_findings *kept = g_hash_table_lookup(file.packets, &key);

    if (kept == NULL) {
        kept = g_new(packet_findings, 1);
        *kept = (packet_findings){key, g_ptr_array_new_full(1, free_finding)};
        g_hash_table_insert(file.packets, &kept->key, kept);
    }
    if (late)
        elem_finding_shrink(finding);
    g_ptr_array_add(kept->findings, finding);
}

static void open_file(void)
{
    elem_decoder *decoder;
    elem_time time;

    file.canvas = drawing_new(&decoder);
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        elem_decoder_set(decoder, (elem_option)i,
                         CLAMP(limits[i], limit_table[i].least, limit_table[i].most));
    elem_decoder_set(decoder, ELEM_OPTION_QUIET_TIME, quiet_time);
    elem_decoder_set_gateway(decoder, gateway);
    if (calendar_parse_rfc3339(octets_of_string(conversion_time), &time))
        elem_decoder_set(decoder, ELEM_OPTION_CONVERSION_TIME, (uint64_t)time.seconds);
    file.packets = g_hash_table_new_full(hash_key, g_int64_equal, NULL, free_packet);
    file.tracker = elem_tracker_new(decoder, keep_finding, NULL);
    elem_tracker_keep_hindsight(file.tracker);
}

static void end_first_pass(void)
{
    if (file.tracker != NULL)
        elem_tracker_finish(file.tracker);
}

static void close_file(void)
{
    g_clear_pointer(&file.tracker, elem_tracker_free);
    g_clear_pointer(&file.packets, g_hash_table_destroy);
    g_clear_pointer(&file.canvas, drawing_free);
}

void capture_file_register(void)
{
    int protocol = proto_register_protocol(
        "Settings of the IMP, MULE, MIXER and NETNEWS dissectors", "elem", "elem");
    module_t *module = prefs_register_protocol(protocol, NULL);

    settings_protocol = protocol;
    proto_set_cant_toggle(protocol);
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        const limit_info *limit = &limit_table[i];

        limits[i] = (guint)limit->initial;
        prefs_register_uint_preference(module, limit->preference, limit->title,
                                       wmem_strdup_printf(wmem_epan_scope(), "In %s", limit->unit),
                                       10, &limits[i]);
    }
    prefs_register_uint_preference(module, "quiet_time", "Quiet time",
                                   "Seconds without a PDU after which a transfer is over", 10,
                                   &quiet_time);
    prefs_register_string_preference(module, "gateway_domain", "Gateway's domain",
                                     "For mail that is mapped from X.400", &gateway);
    prefs_register_string_preference(
        module, "conversion_time", "Conversion time",
        "For such mail, as 2026-01-01T00:00:00Z. Otherwise it has its packet's time.",
        &conversion_time);
    register_init_routine(open_file);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(close_file);
}

/* Whether a transfer has gone quiet depends on how long the capture goes on, with any traffic. */
static int follow_clock(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree _U_, void *data _U_)
{
    if (!PINFO_FD_VISITED(pinfo) && (pinfo->presence_flags & PINFO_HAS_TS) != 0 &&
        capture_file_tracker() != NULL)
        tracker_advance(file.tracker, capture_file_packet(pinfo, 0).time);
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

    return (elem_packet){pinfo->num, tag, (int64_t)(time & INT64_MAX)};
}

static void report_findings(elem_decoder *decoder _U_, elem_octets fed, const void *context)
{
    const GPtrArray *findings = context;

    for (guint i = 0; i < findings->len; i++) {
        elem_finding_report(findings->pdata[i], fed);
        elem_finding_shrink(findings->pdata[i]);
    }
}

static void draw(reporter *report, const void *context, tvbuff_t *tvb, packet_info *pinfo,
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
    uint64_t key = key_of(packet);
    const packet_findings *kept = g_hash_table_lookup(file.packets, &key);

    if (kept != NULL)
        draw(report_findings, kept->findings, tvb, pinfo, tree);
}

void capture_file_draw_with(reporter *report, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    draw(report, NULL, tvb, pinfo, tree);
}
