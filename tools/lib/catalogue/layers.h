/*
 * The layers that the catalogue's cases test, so that a decoder of one is not judged on another.
 *
 * A case is in the layer that its "# layer:" line names. Without one it is placed by its name or
 * its diagnostics, or else by the line at the top of its file. A file without that line is a layer
 * of its own, under the file's name.
 */
#ifndef LIB_CATALOGUE_LAYERS_H
#define LIB_CATALOGUE_LAYERS_H

#include "base/octets.h"

typedef struct case_layer {
    const char *name;
    const char *section;
    const char *cases[4];       /* how the names of its cases begin; NULL ends them */
    const char *diagnostics[3]; /* likewise */
} case_layer;

/* In any letter case. NULL if it has no row. */
const case_layer *layer_named(elem_octets name);

/* NULL if there is none. */
const case_layer *layer_of_diagnostic(const elem_field *diagnostic);

/* `gravest` is NULL for a valid case. NULL if neither it nor the name tells. */
const case_layer *layer_of_case(elem_octets name, const elem_field *gravest);

#endif
