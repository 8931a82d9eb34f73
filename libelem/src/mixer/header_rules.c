#include "mixer/header_rules.h"

#include "mixer/fields.h"

typedef struct known_field {
    const field_rule *rule;
    elem_octets whole;
    elem_octets value;
    const char *expected; /* if it has a fault */
} known_field;

const field_rule *header_rule_for(const field_rule *rules, elem_octets name)
{
    for (; rules->field != NULL; rules++) {
        if (octets_are(name, rules->field->label) ||
            (rules->other_name != NULL && octets_are(name, rules->other_name)))
            return rules;
    }
    return NULL;
}

static gint compare_rules(gconstpointer a, gconstpointer b)
{
    const field_rule *left = ((const known_field *)a)->rule;
    const field_rule *right = ((const known_field *)b)->rule;

    return (left > right) - (left < right);
}

static GArray *gather(elem_octets block, const field_rule *rules)
{
    GArray *found = g_array_new(FALSE, FALSE, sizeof(known_field));
    mail_header header;

    for (size_t offset = 0; header_next(block, &offset, &header);) {
        known_field field = {header_rule_for(rules, header.name),
                             text_trim(octets_at(block, header.whole)), text_trim(header.value),
                             NULL};

        if (field.rule != NULL)
            g_array_append_val(found, field);
    }
    /* The sort is stable. */
    g_array_sort(found, compare_rules);
    return found;
}

void header_rules_show(elem_decoder *out, elem_octets source, elem_octets block,
                       const field_rule *rules, const place *where)
{
    static const header_faults faults = {&mixer_unparsed, &mixer_bad_header, .each_once = false};

    header_rules_show_with(out, source, block, rules, where, &faults);
}

void header_rules_show_with(elem_decoder *out, elem_octets source, elem_octets block,
                            const field_rule *rules, const place *where,
                            const header_faults *faults)
{
    GArray *found = gather(block, rules);
    known_field *fields = (known_field *)(void *)found->data;

    for (guint i = 0; i < found->len; i++) {
        const field_rule *rule = fields[i].rule;
        bool has_next = i + 1 < found->len && fields[i + 1].rule == rule;
        reading r = {out, source, rule, fields[i].value,
                     has_next ? fields[i + 1].value : NO_OCTETS};

        if (i > 0 && fields[i - 1].rule == rule &&
            (faults->each_once || (rule->field->flags & ELEM_FIELD_REPEATS) == 0))
            fields[i].expected = "only one of this name";
        else
            fields[i].expected = rule->read(&r);
    }
    for (guint i = 0; i < found->len; i++) {
        place here = {where, octets_of_string(fields[i].rule->field->label), 0};

        if (fields[i].expected == NULL)
            continue;
        header_show_text(out, faults->unparsed, source, fields[i].whole);
        report_expected(out, faults->diagnostic, span_of(source, fields[i].whole), &here,
                        fields[i].expected, fields[i].value);
    }
    g_array_unref(found);
}
