/* An SMTP envelope as lines before its mail, the form of a MULE payload (RFC 8494 section 3.1). */
#ifndef MAIL_ENVELOPE_H
#define MAIL_ENVELOPE_H

#include "base/lines.h"
#include "mail/path.h"

enum {
    MAX_MAIL_LINE = 998 /* RFC 5321 section 4.5.3.1.6, without the line end */
};

typedef struct envelope {
    size_t lines;   /* the sender's, then the recipients' */
    size_t end;     /* of those lines */
    size_t content; /* where the mail begins */
    bool closed;    /* by the empty line */
} envelope;

/* Unless the payload is `whole`, a last line without its line end is left out. */
envelope envelope_find(elem_octets payload, bool whole);

/* The mailbox of the first line. */
static inline elem_octets envelope_mailbox(elem_octets lines)
{
    elem_octets line = octets_at(lines, text_line_at(lines, 0).content);

    return octets_at(line, path_read(line).mailbox);
}

/* The mail in a whole payload. */
static inline elem_octets envelope_mail(elem_octets payload)
{
    return octets_from(payload, envelope_find(payload, true).content);
}

typedef struct envelope_parameter {
    span at;
    elem_octets keyword;
    elem_octets value;
    bool has_value;
} envelope_parameter;

/* Reads the parameter at or after `*offset` in a line, and moves on. */
bool envelope_next_parameter(elem_octets line, size_t *offset, envelope_parameter *parameter);

/* The value of the first line's parameter with this keyword; empty if there is none. */
elem_octets envelope_line_value(elem_octets payload, const char *keyword);

/* Appends the mailbox of a line, escaped. */
void envelope_append_address(GString *out, elem_octets line);

/* Appends `a@example to b@example: "Subject"`, escaped. */
void envelope_append_summary(GString *out, elem_octets payload, bool whole);

#endif
