/* Text as people save it, and mistakes in it. */
#ifndef COMMON_TYPED_TEXT_H
#define COMMON_TYPED_TEXT_H

#include "base/octets.h"

/* The text in UTF-8 if it is in UTF-16 or UTF-32, and in any case without a byte-order mark. */
GString *typed_text_unmark(elem_octets saved);

/* Makes LF of each CR, if the text has no LF, as classic Mac OS saves it. */
void typed_text_mend_line_ends(GString *text);

/* The text as typed_text_unmark gives it, but always valid UTF-8 (other text is taken as
 * Windows-1252), with LF line ends. */
GString *typed_text_decode(elem_octets saved);

/* The first mistake that was found in a text. All zero, there is none. */
typedef struct mistake {
    char *text; /* for g_free */
    size_t offset;
} mistake;

/* Records a mistake, unless one is recorded. Returns false, for the caller to return. */
__attribute__((format(printf, 3, 4))) bool mistake_at(mistake *found, size_t offset,
                                                      const char *format, ...);

/* "line:column: text", for g_free. The column counts characters. */
char *mistake_describe(const mistake *found, const GString *text);

#endif
