/* The dissectors. They feed libelem on the first pass, and draw its findings on every pass. */
#ifndef PLUGIN_DISSECTORS_H
#define PLUGIN_DISSECTORS_H

#include "wireshark_api.h"

#include "base/octets.h"

void imp_dissector_handoff(void);
void mixer_dissector_handoff(void);
void p1_dissector_handoff(void);
void mule_dissector_handoff(void);
void s5066_dissector_handoff(void); /* after that */
void netnews_dissector_handoff(void);

/* Draws what MIXER has in any mail that SMTP has completed in this frame. */
void mixer_after_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

/* The captured octets of a buffer. */
static inline elem_octets octets_of_tvb(tvbuff_t *tvb)
{
    size_t size = tvb_captured_length(tvb);

    return size > 0 ? octets_of(tvb_get_ptr(tvb, 0, -1), size) : NO_OCTETS;
}

/* The octets after those that the snap length cut off. */
static inline size_t missing_from_tvb(tvbuff_t *tvb)
{
    return tvb_reported_length(tvb) - MIN(tvb_reported_length(tvb), tvb_captured_length(tvb));
}

#endif
