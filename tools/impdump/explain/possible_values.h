/* The values that a field can have, from the tables by which the decoders read them. */
#ifndef IMPDUMP_EXPLAIN_POSSIBLE_VALUES_H
#define IMPDUMP_EXPLAIN_POSSIBLE_VALUES_H

#include "base/octets.h"

#include <elem/field.h>

/* Appends lines, or nothing if its values are open. `others` are those that no table has. */
void possible_values_append(GString *out, const elem_field *field, elem_octets others);

#endif
