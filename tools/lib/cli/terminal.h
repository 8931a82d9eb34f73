/* Laying out text for a terminal: colour, columns and the width of lines. */
#ifndef LIB_CLI_TERMINAL_H
#define LIB_CLI_TERMINAL_H

#include "base/octets.h"

typedef enum colouring {
    COLOUR_BY_ENVIRONMENT, /* on a terminal, or where a variable forces it; the default */
    COLOUR_ALWAYS,
    COLOUR_NEVER,
    COLOUR_ON_TERMINAL
} colouring;

void terminal_choose_colour(colouring when);

/* Whether even a pipe or a file gets colour. NO_COLOR outranks FORCE_COLOR and CLICOLOR_FORCE. */
bool terminal_forces_colour(void);

bool terminal_has_colour(int fd);

/* In columns; 0 if it is no terminal, or does not say. */
size_t terminal_width(int fd);

typedef enum tint {
    TINT_NOTE = ELEM_SEVERITY_NOTE,
    TINT_WARNING = ELEM_SEVERITY_WARNING,
    TINT_ERROR = ELEM_SEVERITY_ERROR,
    TINT_STRONG,
    TINT_FAINT,
    TINT_PLAIN
} tint;

/* Changes the terminal's colour, if `colour` allows. */
void append_tint(GString *out, bool colour, tint which);

/* Appends spaces until the line that began at `line_start` is `width` characters wide. */
void pad_to(GString *out, size_t line_start, size_t width);

/*
 * Appends UTF-8 text with its long lines broken between words. The rest of a line stands under its
 * last column, which two spaces or more set off.
 */
void append_wrapped(GString *out, elem_octets text, size_t width);

#endif
