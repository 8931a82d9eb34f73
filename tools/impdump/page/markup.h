/* Putting text into HTML and SVG, so that it stays text. */
#ifndef IMPDUMP_PAGE_MARKUP_H
#define IMPDUMP_PAGE_MARKUP_H

#include "impdump/report/record.h"

/* For content and for quoted attributes. `text` is valid UTF-8 without control characters. */
GString *markup_text(GString *out, elem_octets text);

/* An element that holds the text of `tell`. False, with nothing appended, where that is false. */
bool markup_tell(GString *out, const char *element, const json_t *record, const char *phrase);

/* A time of the report, such as "2026-01-01T11:02:43.5Z", as "2026-01-01 11:02:43". */
void append_plain_time(GString *out, const char *time);

#endif
