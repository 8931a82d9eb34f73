/*
 * The notation's tokens with REPEAT, DEFINE and USE carried out. These work on the text alone, so a
 * repetition may open lists that another closes.
 */
#ifndef LIB_NOTATION_TOKEN_STREAM_H
#define LIB_NOTATION_TOKEN_STREAM_H

#include "lib/notation/lexer.h"

typedef struct token_stream {
    lexer lex;
    token current; /* valid until the next advance */
    GString *text;
    GArray *frames;
    GHashTable *definitions;
    uint64_t work_left;
} token_stream;

/* It reads at most `work` characters, counting each time round. */
void tokens_init(token_stream *s, const GString *source, uint64_t work, mistake *found);
void tokens_clear(token_stream *s);

/* Moves to the next token. $ has become a number, and $1 what was passed for it. */
void tokens_advance(token_stream *s);

/* Counts other work against the same allowance. */
bool tokens_spend(token_stream *s, uint64_t work);

/* Whether the current token is this word or mark. If so, moves past it. */
bool tokens_take(token_stream *s, const char *word);

/* Reads a number, in decimal or after 0x in hexadecimal, or an IPv4 address. */
bool token_to_integer(const token *number, int64_t *value);

/* Reads a number in this range, and moves past it. `what` names it for a mistake. */
bool tokens_number(token_stream *s, const char *what, int64_t least, int64_t most, int64_t *value);

/* Records that `expected` is not what the current token is. Returns false. */
bool tokens_expected(token_stream *s, const char *expected);

#endif
