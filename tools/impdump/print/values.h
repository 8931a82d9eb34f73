/* Values as text. */
#ifndef IMPDUMP_PRINT_VALUES_H
#define IMPDUMP_PRINT_VALUES_H

#include "impdump/print/printer.h"
#include "lib/cli/json_version.h"

static inline bool field_has_value(const elem_field *field)
{
    return field->type > ELEM_TYPE_GROUP && field->type != ELEM_TYPE_DIAGNOSTIC;
}

/* For people. Strings and bytes are cut after `limit` octets. */
void value_append_readable(GString *out, const elem_event *event, size_t limit);

typedef void value_spelling(GString *out, const elem_event *event);

/* As tshark 4.0 prints it with -T fields, but with every control character escaped. */
value_spelling value_append_field;

/* For a spreadsheet: the same, but with numbers in decimal, and times and truth as in JSON. */
value_spelling value_append_cell;

void value_append_json(GString *out, const elem_event *event);

void json_append_string(GString *out, elem_octets text);

/* An address with its port. */
void append_endpoint(GString *out, const endpoints *ends, bool sender);

/* "note", "warning" or "error". */
const char *severity_name(elem_severity severity);

/* Its severity, name, explanation and section. */
void append_diagnostic(GString *out, const elem_event *event, bool colour);

#endif
