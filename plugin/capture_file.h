/* What lasts as long as a capture file is open: libelem's tracker, and its findings by frame. */
#ifndef PLUGIN_CAPTURE_FILE_H
#define PLUGIN_CAPTURE_FILE_H

#include "draw.h"

#include <elem/track.h>

/* Registers the preferences, and the routines that follow the file's life. Returns their protocol.
 */
int capture_file_register(void);

/* Call it for every frame, of any traffic. */
void capture_file_follow_clock(const packet_info *pinfo);

/* The tracker to feed on the first pass. */
elem_tracker *capture_file_tracker(void);

/* The packet being dissected. `tag` tells apart several calls for one frame. */
elem_packet capture_file_packet(const packet_info *pinfo, uint32_t tag);

/* Draws the findings about a packet. */
void capture_file_draw(const elem_packet *packet, tvbuff_t *tvb, packet_info *pinfo,
                       proto_tree *tree);

/* Draws what needs no tracker. */
void capture_file_draw_with(reporter *report, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

/* The same, for a reporter that takes a context. */
void capture_file_draw_in(reporter *report, const void *context, tvbuff_t *tvb, packet_info *pinfo,
                          proto_tree *tree);

#endif
