/* The MMHS- headers of a military message (RFC 6477 section 4). */
#ifndef MMHS_MMHS_H
#define MMHS_MMHS_H

#include "report/report.h"

/* Shows those of `mail`, which lies in `source`, if it has any. */
void mmhs_show(elem_decoder *out, elem_octets source, elem_octets mail);

#endif
