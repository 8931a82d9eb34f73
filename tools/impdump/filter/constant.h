/* The values in a display filter. What a word means depends on the field that it is compared with.
 */
#ifndef IMPDUMP_FILTER_CONSTANT_H
#define IMPDUMP_FILTER_CONSTANT_H

#include "impdump/filter/tokens.h"

/* What a test is about: a field of libelem's, or one of the packet. */
typedef struct filter_subject {
    const char *name;
    elem_type type;
    const elem_value_name *names; /* of its values, or NULL */
    bool is_ipv6;
} filter_subject;

typedef struct filter_constant {
    elem_value value;
    GString *octets; /* of a text, of bytes and of an address; otherwise NULL */
    uint32_t prefix; /* the bits of an address that count */
} filter_constant;

/* Reads the lexer's token, without passing it. Clear the constant whatever the result. */
bool constant_read(filter_constant *constant, const filter_subject *subject,
                   const filter_lexer *lexer);
void constant_clear(filter_constant *constant);

/* Below 0, 0 or above 0, as `value` is below, equal to or above the constant. */
int constant_compare(const filter_subject *subject, elem_value value,
                     const filter_constant *constant);

#endif
