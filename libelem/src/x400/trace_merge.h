/* Making one list of the trace between domains and that within them (RFC 2156 section 5.3.7). */
#ifndef X400_TRACE_MERGE_H
#define X400_TRACE_MERGE_H

#include "base/octets.h"

typedef struct trace_line {
    uint64_t domain; /* a hash */
    uint64_t whole;  /* another, of all but the MTA's name */
    int64_t arrival;
    GString *text;
} trace_line;

/* Takes the texts of two arrays of trace_line, and returns those to show. All run oldest first. */
GPtrArray *trace_merge(const GArray *external, const GArray *internal);

#endif
