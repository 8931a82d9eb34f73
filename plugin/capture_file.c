#include "capture_file.h"

#include "base/calendar.h"
#include "base/limits.h"
#include "draw.h"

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

    file.canvas = drawing_new(&decoder);
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        elem_decoder_set(decoder, (elem_option)i,
                         CLAMP(limits[i], limit_table[i].least, limit_table[i].most));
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

    proto_set_cant_toggle(protocol);
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        const limit_info *limit = &limit_table[i];

        limits[i] = (guint)limit->initial;
        prefs_register_uint_preference(module, limit->preference, limit->title,
                                       wmem_strdup_printf(wmem_epan_scope(), "In %s", limit->unit),
                                       10, &limits[i]);
    }
    register_init_routine(open_file);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(close_file);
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

void capture_file_draw(const elem_packet *packet, tvbuff_t *tvb, packet_info *pinfo,
                       proto_tree *tree)
{
    uint64_t key = key_of(packet);
    const packet_findings *kept = g_hash_table_lookup(file.packets, &key);

    if (kept == NULL)
        return;
    file.is_drawing = true;
    TRY
    {
        draw_findings(file.canvas, (elem_finding *const *)kept->findings->pdata,
                      kept->findings->len, tvb, pinfo, tree);
    }
    FINALLY
    {
        file.is_drawing = false;
        for (guint i = 0; i < kept->findings->len; i++)
            elem_finding_shrink(kept->findings->pdata[i]);
    }
    ENDTRY;
}
