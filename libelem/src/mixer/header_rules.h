/* A block of headers, or of a report's fields, read by a table of rules. */
#ifndef MIXER_HEADER_RULES_H
#define MIXER_HEADER_RULES_H

#include "mail/header.h"

typedef struct field_rule field_rule;

/* One value that is being read. */
typedef struct reading {
    elem_decoder *out;
    elem_octets source; /* what offsets refer to */
    const field_rule *rule;
    elem_octets value;
    elem_octets next; /* the value of the next field of this name, or nothing */
} reading;

/* Shows a value as its typed fields. Returns NULL, or what was expected. */
typedef const char *value_reader(const reading *r);

struct field_rule {
    const elem_field *field; /* its label is the name; NULL ends a table */
    value_reader *read;
    const char *const *keywords;
    const char *other_name;
    const elem_field *second; /* for a reader that has two */
    bool is_common;           /* in mail that has never been near X.400 */
};

/* The rule for a name, or NULL. */
const field_rule *header_rule_for(const field_rule *rules, elem_octets name);

/* Shows the fields that `rules` know, in the order of the rules, and then their faults. */
void header_rules_show(elem_decoder *out, elem_octets source, elem_octets block,
                       const field_rule *rules, const place *where);

/* How the faults in one specification's headers are shown. */
typedef struct header_faults {
    const elem_field *unparsed;
    const elem_field *diagnostic;
    bool each_once; /* even a header that is a list may not be repeated */
} header_faults;

/* As header_rules_show, for headers that are not MIXER's. */
void header_rules_show_with(elem_decoder *out, elem_octets source, elem_octets block,
                            const field_rule *rules, const place *where,
                            const header_faults *faults);

/* The same reading with another field or value. */
static inline const char *read_part(const reading *r, value_reader *read, const elem_field *field,
                                    elem_octets value)
{
    field_rule rule = {.field = field, .keywords = r->rule->keywords};

    return read(
        &(reading){.out = r->out, .source = r->source, .rule = &rule, .value = text_trim(value)});
}

static inline span reading_span(const reading *r)
{
    return span_of(r->source, r->value);
}

#endif
