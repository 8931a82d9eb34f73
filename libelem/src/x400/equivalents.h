/* What a gateway makes in X.400 of ESMTP parameters and extended headings (Appendices A and C). */
#ifndef X400_EQUIVALENTS_H
#define X400_EQUIVALENTS_H

#include "base/text.h"

/* Appends what a parameter, or a heading's field, becomes. False if it is none of those. */
bool x400_append_parameter(GString *out, elem_octets keyword, elem_octets value);
bool x400_append_heading(GString *out, const elem_field *field, elem_value value);

#endif
