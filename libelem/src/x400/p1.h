/* X.400's P1 (X.411), shown as the Internet mail that a gateway makes of it (RFC 2156 5.3). */
#ifndef X400_P1_H
#define X400_P1_H

#include "report/report.h"

/* Whether data begins as a message, report or probe does. */
bool p1_detect(elem_octets data);

typedef struct mapping mapping;

/* Maps `data`, which must outlive the result. `seen` is when it was captured, or 0. */
mapping *p1_map(elem_decoder *out, elem_octets data, int64_t seen);
void p1_free(mapping *m);

/* The envelope and the mail that it maps to. Empty unless it is a message, a report or a probe. */
elem_octets p1_payload(const mapping *m);

void p1_append_summary(GString *out, const mapping *m);

/* The data must be the current source. */
void p1_show(const mapping *m);

#endif
