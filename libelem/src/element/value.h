/* The value of one element, as text. */
#ifndef ELEMENT_VALUE_H
#define ELEMENT_VALUE_H

#include "element/codes.h"

/* Conversion to decimal takes quadratic time, so a longer EPI is given in hexadecimal. */
enum {
    EPI_MAX_DECIMAL = 1024
};

/* Whether an EPI has no octet that it could do without. */
static inline bool epi_is_shortest(elem_octets data)
{
    return data.size == 1 || (data.size > 1 && data.data[0] != (data.data[1] < 0x80 ? 0x00 : 0xff));
}

void value_append_epi(GString *out, elem_octets data);

/* Appends the fewest octets for a signed decimal number. False if it is none, or is too long. */
bool value_parse_epi(GString *out, elem_octets text);

/* A short description of the value: `"Cohen"`, `37`, `2 pairs`. It is empty for NOP and ENDLIST. */
void value_append_preview(GString *out, const elem_element *element);

/* The same with the type before it: `NAME "Cohen"`. */
void value_append_typed(GString *out, const elem_element *element);

#endif
