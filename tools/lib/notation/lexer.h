/* The words, numbers and strings of the notation. */
#ifndef LIB_NOTATION_LEXER_H
#define LIB_NOTATION_LEXER_H

#include "lib/cli/typed_text.h"

typedef enum token_kind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,   /* its text, which may be too long for 64 bits */
    TOKEN_STRING,   /* its octets */
    TOKEN_COUNTER,  /* $ */
    TOKEN_ARGUMENT, /* $1 to $9; its text is the digit */
    TOKEN_MARK      /* one of [ ] = * ( ) */
} token_kind;

typedef struct token {
    token_kind kind;
    size_t offset;
    elem_octets text; /* valid until the lexer's next token */
} token;

typedef struct lexer {
    const GString *source;
    size_t position;
    GString *scratch;
    mistake *found;
} lexer;

/* Gives TOKEN_END after a mistake too. Commas and colons are passed over like spaces. */
token lexer_next(lexer *lex);

#endif
