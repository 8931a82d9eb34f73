/* The fields of CompressedData. */
#ifndef MULE_CDT_SHOW_H
#define MULE_CDT_SHOW_H

#include "mule/cdt.h"

/* Shows the wrapper and its faults. If it is `partial`, its end is known to be missing. */
void cdt_show(elem_decoder *out, const cdt *self, bool partial);

#endif
