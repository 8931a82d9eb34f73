/* Telling saved mail and news from other input, in whatever encoding it was saved. */
#ifndef LIB_CLI_SAVED_TEXT_H
#define LIB_CLI_SAVED_TEXT_H

#include "lib/cli/input.h"

/* What libelem takes an input for. It waits for no more of a pipe than it takes to tell. */
elem_kind input_kind(input *in);

static inline bool kind_is_saved_text(int kind)
{
    return kind == ELEM_KIND_MAIL || kind == ELEM_KIND_NEWS;
}

/*
 * If an input is mail or news in UTF-16 or UTF-32, or with CR as its line end, and has at most
 * `limit` octets: a new input with the same text in the usual form. Otherwise NULL.
 */
input *saved_text_recode(input *in, size_t limit);

/* Why a file in a folder is not read as mail or news. */
const char *saved_text_excuse(input *in);

#endif
