/* The character sets of a general text body part (RFC 2157 section 6.2 and Appendix A). */
#ifndef X400_GENERAL_TEXT_H
#define X400_GENERAL_TEXT_H

#include "codec/ber_tree.h"

enum {
    MOST_CHARACTER_SETS = 4
};

typedef struct general_charset {
    const char *name;                     /* in MIME */
    uint8_t numbers[MOST_CHARACTER_SETS]; /* in the ISO register; those not used are 0 */
    char final; /* of the escape sequence for its upper half, or 0 if it has escapes of its own */
} general_charset;

/* NULL if the table does not have it. */
const general_charset *general_charset_named(elem_octets name);

/* Appends the escape sequences that general text in this set begins with. */
void general_text_begin(GString *out, const general_charset *charset);

/* Turns general text into text for MIME, and appends the name of its charset to `name`. */
void general_text_normalize(GString *text, ber_value sets, GString *name);

#endif
