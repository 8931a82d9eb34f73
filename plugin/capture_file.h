/* What lasts as long as a capture file is open: libelem's tracker, and its findings by frame. */
#ifndef PLUGIN_CAPTURE_FILE_H
#define PLUGIN_CAPTURE_FILE_H

#include "wireshark_api.h"

#include <elem/track.h>

/* Registers the limits as preferences, and the routines that follow the file's life. */
void capture_file_register(void);

/* The tracker to feed on the first pass. */
elem_tracker *capture_file_tracker(void);

/* The packet being dissected. `tag` tells apart several calls for one frame. */
elem_packet capture_file_packet(const packet_info *pinfo, uint32_t tag);

/* Draws the findings about a packet. */
void capture_file_draw(const elem_packet *packet, tvbuff_t *tvb, packet_info *pinfo,
                       proto_tree *tree);

#endif
