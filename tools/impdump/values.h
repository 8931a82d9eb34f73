/* Values as text. */
#ifndef IMPDUMP_VALUES_H
#define IMPDUMP_VALUES_H

#include "generate/from_json.h"
#include "impdump/printer.h"

static inline bool field_has_value(const elem_field *field)
{
    return field->type > ELEM_TYPE_GROUP && field->type != ELEM_TYPE_DIAGNOSTIC;
}

/* For people. Strings and bytes are cut after `limit` octets. */
void value_append_readable(GString *out, const elem_event *event, size_t limit);

/* As tshark 4.0 prints it with -T fields, but with every control character escaped. */
void value_append_field(GString *out, const elem_event *event);

void value_append_json(GString *out, const elem_event *event);

void json_append_string(GString *out, elem_octets text);

/* An address alone, and with its port. */
void append_address(GString *out, const endpoints *ends, bool sender);
void append_endpoint(GString *out, const endpoints *ends, bool sender);

/* "note", "warning" or "error". */
const char *severity_name(elem_severity severity);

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

#endif
