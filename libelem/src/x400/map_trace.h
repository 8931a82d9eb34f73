/* X.400's trace as headers (RFC 2156 section 5.3.7). */
#ifndef X400_MAP_TRACE_H
#define X400_MAP_TRACE_H

#include "x400/mapping.h"

/* Merges a trace with an internal one, which may be absent. The latest element comes first. */
void put_trace(mapping *m, const char *name, ber_value trace, ber_value internal);

/* The gateway's own Received header, and then X400-Received. */
void put_received(mapping *m, ber_value envelope, ber_value extensions);

/* When the message entered X.400. */
ber_value trace_origin_time(ber_value trace);

/* Appends the MTA, if it is known, and the domain where a trace begins. */
void append_trace_origin(GString *out, ber_value trace, ber_value internal);

/* Appends that MTA's name as a word. False if it is not known. */
bool append_origin_mta(GString *out, ber_value trace, ber_value internal);

#endif
