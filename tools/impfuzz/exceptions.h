/* The reports that Python, Java, Go, Rust and Node print for an uncaught exception or a panic. */
#ifndef IMPFUZZ_EXCEPTIONS_H
#define IMPFUZZ_EXCEPTIONS_H

#include "base/octets.h"

/*
 * The type and the innermost frame of the first one in `output` whose type is not among `allowed`,
 * as in "IndexError in read_text (decoder.py:12)". For g_free, or NULL.
 */
char *exception_cause(const GString *output, char *const *allowed);

/* Whether `output` says that a program could not be loaded. */
bool exception_is_from_loading(const GString *output);

#endif
