/* What a capture carries. */
#ifndef IMPFUZZ_MUTATE_CARGO_H
#define IMPFUZZ_MUTATE_CARGO_H

#include "base/octets.h"

typedef struct cargo {
    GString *stream;      /* all its bags */
    GPtrArray *datagrams; /* of GString */
    GPtrArray *messages;  /* of GString: the reassembled ones */
} cargo;

cargo cargo_read(elem_octets capture);
void cargo_clear(cargo *load);

#endif
