/* The value of one element, as text. */
#ifndef ELEMENT_VALUE_H
#define ELEMENT_VALUE_H

#include "element/codes.h"

/* Conversion to decimal takes quadratic time, so a longer EPI is given in hexadecimal. */
enum {
    EPI_MAX_DECIMAL = 1024
};

void value_append_epi(GString *out, elem_octets data);

/* A short description of the value: `"Cohen"`, `37`, `2 pairs`. It is empty for NOP and ENDLIST. */
void value_append_preview(GString *out, const elem_element *element);

/* The same with the type before it: `NAME "Cohen"`. */
void value_append_typed(GString *out, const elem_element *element);

#endif
