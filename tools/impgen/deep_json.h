/* Reading JSON that nests deeper than the 2,048 levels at which Jansson stops. */
#ifndef IMPGEN_DEEP_JSON_H
#define IMPGEN_DEEP_JSON_H

#include "base/octets.h"

#include <jansson.h>

/*
 * Reads the object or array that `text` begins with, and sets error->position to its end. If it is
 * faulty, has a key twice or nests deeper than `max_depth`, returns NULL with the error's text and
 * position.
 */
json_t *deep_json_load(elem_octets text, size_t max_depth, json_error_t *error);

#endif
