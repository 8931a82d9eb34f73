/* x400-trace (RFC 2156 section 5.3.7). */
#ifndef MIXER_TRACE_H
#define MIXER_TRACE_H

#include "mixer/header_rules.h"

/* For mixer_trace and mixer_dsn_trace. */
value_reader read_trace;

/* Shows the X400-Received headers of a mail as one route, from its origin on. */
void route_show(elem_decoder *out, elem_octets mail);

#endif
