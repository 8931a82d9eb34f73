#include "lib/capture/traffic_state.h"

bool ports_have(const uint16_t *ports, uint16_t port)
{
    while (*ports != 0 && *ports != port)
        ports++;
    return *ports != 0;
}

endpoints endpoints_reversed(const endpoints *ends)
{
    endpoints back = *ends;

    memcpy(back.source, ends->destination, sizeof back.source);
    memcpy(back.destination, ends->source, sizeof back.destination);
    back.source_port = ends->destination_port;
    back.destination_port = ends->source_port;
    return back;
}

void traffic_pass_over(traffic *seen, obstacle reason, const char *example,
                       const elem_packet *first, uint64_t frames)
{
    passed_over *count = &seen->notes.passed[reason];

    if (count->frames == 0 || first->frame < count->first_frame) {
        count->first_frame = first->frame;
        g_strlcpy(count->example, example != NULL ? example : "", sizeof count->example);
    }
    count->frames += frames;
    /* These are known not to be P_MUL. */
    if (reason != OBSTACLE_TLS && reason != OBSTACLE_OTHER_S5066)
        tracker_note_unread(seen->tracker, first->time);
}

void traffic_count_cut(traffic *seen)
{
    passed_over *cut = &seen->notes.passed[OBSTACLE_SNAP_LENGTH];

    if (cut->frames++ == 0)
        cut->first_frame = seen->packet.frame;
}
