/*
 * The notation's tokens with REPEAT, DEFINE and USE carried out. These work on the text alone, so a
 * repetition may open lists that another closes.
 */
#ifndef LIB_NOTATION_SCRIPT_H
#define LIB_NOTATION_SCRIPT_H

#include "lib/notation/lexer.h"

typedef struct script {
    lexer lex;
    token current; /* valid until the next advance */
    GString *text;
    GArray *frames;
    GHashTable *definitions;
    uint64_t work_left;
} script;

/* The script reads at most `work` characters, counting each time round. */
void script_init(script *s, const GString *source, uint64_t work, mistake *found);
void script_clear(script *s);

/* Moves to the next token. $ has become a number, and $1 what was passed for it. */
void script_advance(script *s);

/* Counts other work against the same allowance. */
bool script_spend(script *s, uint64_t work);

/* Whether the current token is this word or mark. If so, moves past it. */
bool script_take(script *s, const char *word);

/* Reads a number, in decimal or after 0x in hexadecimal, or an IPv4 address. */
bool token_to_integer(const token *number, int64_t *value);

/* Reads a number in this range, and moves past it. `what` names it for a mistake. */
bool script_number(script *s, const char *what, int64_t least, int64_t most, int64_t *value);

/* Records that `expected` is not what the current token is. Returns false. */
bool script_expected(script *s, const char *expected);

#endif
