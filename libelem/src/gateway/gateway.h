/* What a MIXER gateway writes in X.400: mail that it maps (RFC 2156 5.1), and its own reports. */
#ifndef GATEWAY_GATEWAY_H
#define GATEWAY_GATEWAY_H

#include "mixer/address_map.h"
#include "report/report.h"

typedef enum remark_kind {
    REMARK_CHANGE,   /* the mapping cut something, dropped it, or had to carry it as text */
    REMARK_OMISSION, /* a recipient is left out, and the others are served */
    REMARK_REFUSAL   /* nothing is written */
} remark_kind;

typedef struct gateway_listener {
    void (*apdu)(elem_octets p1, void *context);
    void (*remark)(remark_kind kind, const char *text, void *context);
    void *context;
} gateway_listener;

/*
 * Maps an envelope and its mail, in the form of a MULE payload. A delivery status notification
 * gives a report, a message, or both. `now` must be from 1980 to 2079.
 */
void gateway_convert(const gateway *gw, elem_octets payload, elem_time now,
                     const gateway_listener *listener);

/*
 * Answers a probe (section 5.3.9), or a message that cannot be passed on (section 5.3.6). Of the
 * decoder it uses only the limits.
 */
void gateway_answer(const gateway *gw, const elem_decoder *decoder, elem_octets p1, elem_time now,
                    const gateway_listener *listener);

#endif
