/* What the notation or the JSON builds. */
#ifndef LIB_NOTATION_BUILD_RESULT_H
#define LIB_NOTATION_BUILD_RESULT_H

#include "base/octets.h"

typedef struct build_result {
    GBytes *octets;
    GArray *datagrams; /* spans that cover the octets; empty if they are not PDUs */
    GArray *notes;     /* of type mistake: things that were built, but not as written */
} build_result;

build_result build_result_new(void);
void build_result_clear(build_result *built);

/* The result as one file: its octets or, since datagrams have no other form, a capture. */
GBytes *build_result_file(const build_result *built);

#endif
