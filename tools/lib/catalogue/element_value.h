/* RFC 759 data elements as a decoded value: see docs/conformance.md. */
#ifndef LIB_CATALOGUE_ELEMENT_VALUE_H
#define LIB_CATALOGUE_ELEMENT_VALUE_H

#include "base/octets.h"

#include <jansson.h>

/*
 * An array of the outermost elements. NULL if the data is faulty, or if the form cannot hold it:
 * an element has two tags, or a pair's name is shared or has a NUL.
 */
json_t *element_value(elem_octets data);

/* Octets as a string of hexadecimal digits. */
json_t *json_of_octets(elem_octets data);

#endif
