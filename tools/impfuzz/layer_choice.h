/* --layer: the layers of the catalogue that a decoder is meant to read. */
#ifndef IMPFUZZ_LAYER_CHOICE_H
#define IMPFUZZ_LAYER_CHOICE_H

#include "base/octets.h"

extern const GOptionEntry layer_options[];

/* The names of all layers, in the catalogue's order, and then NULL. */
const char *const *layer_names(void);

/* The names that were given, which NULL ends; none means all. Exits if one is unknown. */
const char *const *layers_chosen(void);

bool layer_is_chosen(elem_octets name);

#endif
