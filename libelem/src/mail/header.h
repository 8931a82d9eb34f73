/* Header lines (RFC 5322 section 2.2), with CRLF or LF. */
#ifndef MAIL_HEADER_H
#define MAIL_HEADER_H

#include "report/report.h"

typedef struct mail_header {
    span whole;        /* with its folded lines and its last line end */
    elem_octets name;  /* empty if the line is no header */
    elem_octets value; /* still folded, and without leading blanks or the last line end */
    bool ended;        /* by a line end */
} mail_header;

/* Reads the header at `*offset`, and moves on. False at the empty line, which it passes. */
bool header_next(elem_octets text, size_t *offset, mail_header *header);

/* Whether text begins with a name and a colon. */
bool header_begins(elem_octets text);

/* The value of the first header with this name, trimmed; empty if there is none. */
elem_octets header_find(elem_octets text, const char *name);

/* A value that was folded right after its colon, from where it begins. */
elem_octets header_past_first_fold(elem_octets value);

/* What follows the headers and the empty line. */
elem_octets header_body(elem_octets text);

/* The headers, without the last unless the empty line shows that nothing of it is missing. */
elem_octets header_whole_ones(elem_octets text);

/* Appends a value in UTF-8, with its encoded words decoded and each fold as one space. */
void header_append_text(GString *out, elem_octets value);

/* Appends about `limit` octets of that text, escaped for a summary. */
void header_abridge(GString *out, elem_octets value, size_t limit);

/* Reports that text, unless it is empty. `value` lies in `source`. */
void header_show_text(elem_decoder *out, const elem_field *field, elem_octets source,
                      elem_octets value);

/* Opens a group at `value`, with that text as its summary. */
void header_open_group(elem_decoder *out, const elem_field *group, elem_octets source,
                       elem_octets value);

#endif
