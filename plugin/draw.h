/* The sink that turns libelem's events into Wireshark's tree, columns and expert items. */
#ifndef PLUGIN_DRAW_H
#define PLUGIN_DRAW_H

#include "wireshark_api.h"

#include <elem/track.h>

typedef struct drawing drawing;

/* Makes a drawing, and the decoder that reports to it, which the drawing owns. */
drawing *drawing_new(elem_decoder **decoder);
void drawing_free(drawing *canvas);

/* Makes a decoder report something about the octets of a buffer. */
typedef void reporter(elem_decoder *decoder, elem_octets octets, const void *context);

void draw_report(drawing *canvas, reporter *report, const void *context, tvbuff_t *tvb,
                 packet_info *pinfo, proto_tree *tree);

#endif
