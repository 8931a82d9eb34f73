#include "lib/capture/passed_over.h"

#include "base/text.h"

static const struct {
    const char *key;
    const char *reason;
    const char *advice;
} obstacles[OBSTACLES] = {
    [OBSTACLE_LINK_TYPE] = {"link_type", "impdump cannot read their link type", NULL},
    [OBSTACLE_ENCRYPTED] =
        {"encrypted", "they are encrypted",
         "capture on the clear side, or decrypt and export the PDUs in Wireshark"},
    [OBSTACLE_UNKNOWN_TUNNEL] = {"unknown_tunnel", "impdump cannot open what wraps them", NULL},
    [OBSTACLE_NESTING] = {"nesting", "they have too many wrappers", NULL},
    [OBSTACLE_DAMAGED] = {"damaged", "their lower layers are damaged", NULL},
    [OBSTACLE_FRAGMENTS] = {"fragments", "they are fragments of datagrams that never completed",
                            NULL},
    [OBSTACLE_SNAP_LENGTH] = {"snap_length", "the snap length cut them short", "capture with -s 0"},
    [OBSTACLE_FILTER] = {"filter", "they are P_MUL that -f leaves out", NULL},
    [OBSTACLE_UNFIT_FILTER] = {"unfit_filter", "-f has no meaning for their link type", NULL},
    [OBSTACLE_TLS] = {"tls", "their session has turned to TLS or compression", NULL},
    [OBSTACLE_OTHER_S5066] = {"other_s5066", "they have STANAG 5066 traffic that is not ACP 142",
                              NULL},
    [OBSTACLE_BROKEN_S5066] = {"broken_s5066", "the capture lacks part of their STANAG 5066 stream",
                               NULL},
    [OBSTACLE_STATE_LIMIT] = {"state_limit", "there was no room to put them together",
                              "raise --max-state"},
    [OBSTACLE_KERNEL] = {"kernel", "the kernel dropped them", NULL},
};

const char *obstacle_key(obstacle reason)
{
    return obstacles[reason].key;
}

char *passed_over_describe(obstacle reason, const passed_over *count)
{
    GString *text = g_string_new(NULL);

    text_append_count(text, count->frames, "frame");
    g_string_append_printf(text, " not read, because %s", obstacles[reason].reason);
    if (count->first_frame != 0)
        g_string_append_printf(text, "; the first is frame %u%s%s", count->first_frame,
                               *count->example != '\0' ? ", " : "", count->example);
    if (obstacles[reason].advice != NULL)
        g_string_append_printf(text, "; %s", obstacles[reason].advice);
    return g_string_free(text, FALSE);
}
