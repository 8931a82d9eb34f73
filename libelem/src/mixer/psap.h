/* A presentation address as text, in hexadecimal alone: '01'H/'02'H/'03'H/NS+4900_NS+4901. */
#ifndef MIXER_PSAP_H
#define MIXER_PSAP_H

#include "codec/ber_tree.h"

void psap_append(GString *out, ber_value address);

/* Writes the members of a PresentationAddress. False if the text is none. */
bool psap_put(GString *out, elem_octets text);

#endif
