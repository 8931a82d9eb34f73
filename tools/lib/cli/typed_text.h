/* Text as people save it, and mistakes in it. */
#ifndef LIB_CLI_TYPED_TEXT_H
#define LIB_CLI_TYPED_TEXT_H

#include "base/octets.h"

/*
 * The text without a byte-order mark, in UTF-8 if it was in UTF-16 or UTF-32, and with LF for CR if
 * it had no LF, as classic Mac OS saves it. Other octets stay as they are, as a mail needs.
 */
GString *typed_text_recode(elem_octets saved);

/* The same, but always valid UTF-8 (other text is taken as Windows-1252), with LF line ends. */
GString *typed_text_decode(elem_octets saved);

/* GLib's functions stop at NUL, so that text has another character, which no format allows. */
#define NUL_STAND_IN '\1'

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
