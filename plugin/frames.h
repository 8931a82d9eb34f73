/*
 * Frame numbers. A frame that a read filter rejects passes its number on to the next, so libelem
 * gets each frame's place in the file, which no other has. Without a read filter the two are the
 * same.
 */
#ifndef PLUGIN_FRAMES_H
#define PLUGIN_FRAMES_H

#include "wireshark_api.h"

/* Call it when a file is opened or closed. */
void frames_reset(void);

/* The place of the frame that is being dissected, from 1. Call it for every frame of the first
 * pass. */
uint32_t frames_place_of(const packet_info *pinfo);

/* The number that Wireshark shows for a place, or 0 if that frame was rejected. */
uint32_t frames_number_of(uint32_t place);

#endif
