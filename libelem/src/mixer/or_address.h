/* O/R addresses in the text form that RFC 2156 calls std-or: /S=Smith/O=Navy/ADMD=Gold/C=GB/. */
#ifndef MIXER_OR_ADDRESS_H
#define MIXER_OR_ADDRESS_H

#include "report/report.h"

/* Whether unfolded text is one. With `full`, it must have a country or an ADMD. */
bool or_address_detect(elem_octets text, bool full);

/* Reports the attributes of one, all with the place `at`. */
void or_address_show(elem_decoder *out, elem_octets text, span at);

/* Reports `field` with this value, and under it the attributes if it is an O/R address. */
void or_address_show_as(elem_decoder *out, const elem_field *field, elem_octets text, span at);

#endif
