/* What a valid input means, in a form that any decoder can print: see docs/conformance.md. */
#ifndef LIB_CATALOGUE_DECODED_VALUE_H
#define LIB_CATALOGUE_DECODED_VALUE_H

#include "base/octets.h"

#include <jansson.h>

/* Whether the layer of this name has a form for this kind of input. */
bool decoded_value_suits(elem_octets layer_name, elem_octets data);

/*
 * The value of a valid input at a layer. If that does not suit it, the outermost layer that does is
 * taken. NULL if it has none.
 */
json_t *decoded_value(elem_octets layer_name, elem_octets data);

/* As one line, for buffer_free. */
GString *decoded_value_text(const json_t *value);

#endif
