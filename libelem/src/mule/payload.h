/* An inflated MULE payload: the envelope, checked against the mail that follows it. */
#ifndef MULE_PAYLOAD_H
#define MULE_PAYLOAD_H

#include "report/report.h"

/*
 * Unless the payload is `whole`, its end is lost or may be wrong. `priorities` are the two of a
 * pmul_reassembly, or NULL. `news` is as for whole_mail_show.
 */
void payload_show(elem_decoder *out, elem_octets payload, bool whole, const uint8_t *priorities,
                  const GArray *news);

/* Whether text begins as an envelope does. */
bool payload_detect(elem_octets text);

/* The sender, recipients and subject of a payload that was mapped from X.400, and so has no place.
 */
void payload_show_mapped(elem_decoder *out, elem_octets mapped);

#endif
