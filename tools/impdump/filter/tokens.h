/* The words and signs of a display filter. */
#ifndef IMPDUMP_FILTER_TOKENS_H
#define IMPDUMP_FILTER_TOKENS_H

#include "lib/cli/typed_text.h"

typedef enum filter_token {
    FILTER_END,
    FILTER_WORD, /* a field's name, or a value without quotes */
    FILTER_STRING,
    FILTER_CHARACTER,
    FILTER_LEFT_PARENTHESIS,
    FILTER_RIGHT_PARENTHESIS,
    FILTER_LEFT_BRACE,
    FILTER_RIGHT_BRACE,
    FILTER_COMMA,
    FILTER_DOTS,
    FILTER_ANY,
    FILTER_ALL,
    /* In the order of their precedence. */
    FILTER_OR,
    FILTER_AND,
    FILTER_NOT,
    /* The relations. */
    FILTER_ANY_EQUAL,
    FILTER_ALL_EQUAL,
    FILTER_ANY_UNEQUAL,
    FILTER_ALL_UNEQUAL,
    FILTER_LESS,
    FILTER_AT_MOST,
    FILTER_GREATER,
    FILTER_AT_LEAST,
    FILTER_CONTAINS,
    FILTER_MATCHES,
    FILTER_IN
} filter_token;

/* Stands on one token. Set `text`, `value` and `found`, and call filter_advance for the first. */
typedef struct filter_lexer {
    const char *text;
    filter_token token;
    span at;
    GString *value; /* of a word, or of a string or character with its escapes undone */
    mistake *found;
} filter_lexer;

/* False at a mistake. */
bool filter_advance(filter_lexer *lexer);

/* Records the mistake of finding the present token in place of `wanted`. Returns false. */
bool filter_expected(const filter_lexer *lexer, const char *wanted);

#endif
