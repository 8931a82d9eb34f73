/* Recognising the start of a bag among other octets. Each test reads at most 128 of them. */
#ifndef IMP_DETECT_H
#define IMP_DETECT_H

#include "base/octets.h"

/* A PROPLIST whose first pair is one that only a message has. */
answer imp_begins_message(elem_octets data);

/* A LIST whose first member is such a message. */
answer imp_begins_bag(elem_octets data);

/*
 * A laxer test, for the first octets of a capture that may have missed nothing: a LIST that could
 * be a faulty bag, and is not a trace.
 */
answer imp_may_begin_bag(elem_octets data);

#endif
