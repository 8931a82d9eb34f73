/* O/R addresses to and from their text form, std-or (RFC 2156 sections 3.3.4, 4.1.1 and 4.1.3). */
#ifndef MIXER_STD_OR_H
#define MIXER_STD_OR_H

#include "mixer/or_attributes.h"

/*
 * Reads attributes with "/" or ";" between them. Returns NULL for other text, and then sets
 * `expected` and `found` where they are not NULL. It checks each value's syntax, and not its
 * length.
 */
or_address *std_or_read(elem_octets text, const char **expected, elem_octets *found);

/* Sets the forms of an attribute from a value without "$". Returns NULL, or what was expected. */
const char *std_or_read_value(or_attribute *attribute, elem_octets value);

typedef enum std_or_place {
    STD_OR_QUOTED, /* where brackets mean nothing */
    STD_OR_BARE    /* in a header, of which a bracket without its partner would make a comment */
} std_or_place;

/* Appends "/S=Smith/ADMD=Gold/C=GB/". */
void std_or_append(GString *out, const or_address *address, std_or_place where);

/* Appends T-TY's value. */
void std_or_append_terminal_type(GString *out, int64_t number);

#endif
