/* Writing a mail (RFC 5322 and MIME), so that no text can add a header or end a part. */
#ifndef MAIL_DRAFT_H
#define MAIL_DRAFT_H

#include "base/calendar.h"

/* Appends a folded header. Line ends in the value become a space, and what is not ASCII a "?". */
void draft_header(GString *out, const char *name, elem_octets value);

static inline void draft_string_header(GString *out, const char *name, const char *value)
{
    draft_header(out, name, octets_of_string(value));
}

void draft_date_header(GString *out, const char *name, elem_time time);

/* These append UTF-8 to a header's value, in encoded words (RFC 2047) if it is not ASCII. */
void draft_append_text(GString *value, elem_octets text);
void draft_append_phrase(GString *value, elem_octets text);

/* Appends text in quotes, or as it is if that is one word. With `dotted` the word may have dots. */
void draft_append_word(GString *value, elem_octets text, bool dotted);

/* These append an entity's last headers, the empty line and its body. */
void draft_text_body(GString *out, elem_octets text, const char *eight_bit_charset);
void draft_attachment(GString *out, const char *file_name, elem_octets data);

/* The same after a Content-Type of the caller's: text, encoded if need be, and anything else. */
void draft_lines(GString *out, elem_octets text);
void draft_octets(GString *out, elem_octets data);

/* Whether text that is already MIME can stand as it is: short lines of ASCII that end no part. */
bool draft_can_hold(elem_octets entity);

/* Appends text with CRLF for each line end. */
void draft_verbatim(GString *out, elem_octets text);

/* A multipart body. Those that nest need different numbers. */
void draft_open_multipart(GString *out, const char *type, uint64_t number);
void draft_next_part(GString *out, uint64_t number);
void draft_close_multipart(GString *out, uint64_t number);

#endif
