/* A personal name as "Marshall.M.T.Rose" (RFC 2156 section 4.1.2). */
#ifndef MIXER_PERSONAL_NAME_H
#define MIXER_PERSONAL_NAME_H

#include "mixer/or_attributes.h"

/* Adds the name's attributes. False, with none added, if they would not give this text back. */
bool personal_name_read(or_address *address, elem_octets text);

/* Appends the name. False, with nothing appended, unless the address is just such a name. */
bool personal_name_append(GString *out, const or_address *address);

#endif
