/* Shrinking an input while a test holds: by structure first, with mending, and then by octets. */
#ifndef IMPFUZZ_MUTATE_SHRINK_H
#define IMPFUZZ_MUTATE_SHRINK_H

#include "base/octets.h"

typedef bool shrink_test(elem_octets candidate, void *context);

void shrink(GString *data, shrink_test *test, void *context);

#endif
