/* Traces and trails: lists of handling-stamps (RFC 759 sections 3.6 and 5.2). */
#ifndef IMP_TRACE_H
#define IMP_TRACE_H

#include "base/hash.h"
#include "imp/rules.h"

void trace_show(const imp_view *view, const imp_value *trace, bool is_trail, const place *where);

/* Finds routing loops as a trace's stamps go by. All zero, it is at the start. */
typedef struct loop_finder {
    hash_set since_forward;
    hash_set forwarders;
} loop_finder;

/* Adds a stamp by the MPM with this hash, and says whether that MPM should have seen a loop. */
bool loop_finder_add(loop_finder *finder, uint64_t mpm, imp_action action);
void loop_finder_clear(loop_finder *finder);

#endif
