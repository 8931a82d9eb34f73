/* Text as lines, which end in CRLF or LF. */
#ifndef BASE_LINES_H
#define BASE_LINES_H

#include "base/text.h"

/* Appends each line with `prefix` before it, and `end` in place of whatever ended it. */
void text_append_lines(GString *out, elem_octets text, const char *prefix, const char *end);

/* Appends text as NNTP and SMTP send it: with CRLF, a dot before each leading dot, and a last line
 * of one dot. */
void text_append_dotted(GString *out, elem_octets text);

/* The reverse, from `*offset`, which it moves on. False if the last line is missing. */
bool text_read_dotted(GString *out, elem_octets text, size_t *offset);

/* The line at `offset`. */
typedef struct text_line {
    span content; /* without the line end */
    size_t next;
    bool ended;   /* by LF */
    bool bare_lf; /* without CR before it */
} text_line;

static inline text_line text_line_at(elem_octets text, size_t offset)
{
    size_t end = octets_find(text, offset, '\n');
    bool ended = end < text.size;
    bool crlf = ended && end > offset && text.data[end - 1] == '\r';

    return (text_line){
        .content = span_between(offset, crlf ? end - 1 : end),
        .next = ended ? end + 1 : end,
        .ended = ended,
        .bare_lf = ended && !crlf,
    };
}

/* What a text has. It takes one quick pass to learn, and spares most texts the search for where. */
typedef struct text_traits {
    bool eight_bit;
    bool nul;
    bool bare_lf;
    bool long_line; /* if not, no line has more than 512 octets */
} text_traits;
text_traits text_traits_of(elem_octets text);

#endif
