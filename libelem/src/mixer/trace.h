/* x400-trace (RFC 2156 section 5.3.7). */
#ifndef MIXER_TRACE_H
#define MIXER_TRACE_H

#include "mixer/header_rules.h"

typedef enum hop_part {
    HOP_MTA,
    HOP_DOMAIN,
    HOP_DEFERRED,
    HOP_CONVERTED,
    HOP_TRIED_DOMAIN,
    HOP_TRIED_MTA,
    HOP_ACTIONS,
    HOP_TIME,
    HOP_DELAY,
    HOP_COUNT
} hop_part;

/* The text of one element. A part that it lacks is empty. */
typedef struct hop {
    elem_octets parts[HOP_DELAY];
    bool has_surplus;
    bool timed;
    elem_time arrival;
} hop;

hop hop_split(elem_octets value);

/* The name in a part that is an MTA, for buffer_free. */
GString *hop_mta_name(elem_octets word);

/* For mixer_trace and mixer_dsn_trace. */
value_reader read_trace;

/* Shows the X400-Received headers of a mail as one route, from its origin on. */
void route_show(elem_decoder *out, elem_octets mail);

#endif
