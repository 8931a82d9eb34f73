/* A BPF filter on the packets of a file, whatever their link types. */
#ifndef LIB_CAPTURE_FILTER_H
#define LIB_CAPTURE_FILTER_H

#include "lib/capture/reader.h"

typedef struct packet_filter packet_filter;

packet_filter *packet_filter_new(const capture_reader *reader);
void packet_filter_free(packet_filter *self);

/*
 * A packet_handler. It hands on every packet with what the filter makes of it, so that the frames
 * keep their numbers. It exits if the filter has no meaning for any usual link type.
 */
void packet_filter_add(const captured *packet, void *context);

#endif
