/* How the value that a decoder printed differs from the right one. */
#ifndef IMPFUZZ_MISREADING_H
#define IMPFUZZ_MISREADING_H

#include "base/octets.h"

#include <jansson.h>

/*
 * NULL if `printed` is the JSON of `expected`. Otherwise a cause for g_free, such as "misreads
 * INTEGER", and the first difference is appended to `detail` with its path.
 */
char *misreading_of(json_t *expected, const GString *printed, GString *detail);

#endif
