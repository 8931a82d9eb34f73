#include "impdump/field_names.h"

#include "impdump/explain/explanation.h"
#include "impdump/explain/possible_values.h"
#include "impdump/print/packet_fields.h"
#include "impdump/print/values.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/suggestion.h"

static const char *const type_names[] = {"protocol", "group",    "boolean", "unsigned",
                                         "integer",  "string",   "bytes",   "ipv4",
                                         "time",     "duration", "frame",   "diagnostic"};

static const struct {
    unsigned flag;
    const char *name;
    const char *meaning;
} traits[] = {
    {ELEM_FIELD_GENERATED, "generated", "It is worked out, not read from the octets."},
    {ELEM_FIELD_LATER, "later", "It depends on later packets: tshark needs -2 to show it."},
    {ELEM_FIELD_REPEATS, "repeats", "It may occur more than once."},
    {ELEM_FIELD_STOCK, "stock", "Wireshark's own dissectors have a field of this name."},
};

static bool is_offered(const elem_field *field)
{
    return (field->flags & ELEM_FIELD_CONTENT) == 0;
}

const elem_field *field_names_find(const char *name)
{
    const elem_field *field = elem_field_find(name);

    return field != NULL && is_offered(field) ? field : NULL;
}

char *field_names_deny(const char *name)
{
    suggestion search = {.wanted = name};
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (is_offered(field))
            suggestion_consider(&search, field->name);
    }
    for (const packet_field *lower = packet_fields; lower->name != NULL; lower++)
        suggestion_consider(&search, lower->name);
    if (search.best != NULL)
        return g_strdup_printf("there is no field '%s'; did you mean %s?", name, search.best);
    return g_strdup_printf("there is no field '%s'; --list-fields shows them all", name);
}

const elem_field *field_names_require(const char *name)
{
    const elem_field *field = field_names_find(name);

    if (field == NULL)
        cli_fail("%s", field_names_deny(name));
    return field;
}

void field_names_list(void)
{
    GString *out = output_buffer();
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (!is_offered(field))
            continue;
        g_string_append_printf(out, "%s\t%s\t", field->name, type_names[field->type]);

        size_t start = out->len;

        g_string_append(out, severity_name(field->severity));
        for (size_t t = 0; t < G_N_ELEMENTS(traits); t++) {
            if ((field->flags & traits[t].flag) != 0)
                g_string_append(g_string_append(out, out->len > start ? "," : ""), traits[t].name);
        }
        g_string_append_printf(out, "\t%s\t%s\n", field->label,
                               field->section != NULL ? field->section : "");
    }
    for (const packet_field *lower = packet_fields; lower->name != NULL; lower++)
        g_string_append_printf(out, "%s\tpacket\tstock\t%s\t\n", lower->name, lower->label);
}

static void append_kind(GString *out, const elem_field *field, const explanation *found)
{
    if (field->type == ELEM_TYPE_DIAGNOSTIC)
        g_string_append_printf(out, "Severity: %s\nRule: %s\n", severity_name(field->severity),
                               field->section);
    else
        g_string_append_printf(out, "Type: %s\n", type_names[field->type]);
    possible_values_append(out, field, found->values);
    for (size_t t = 0; t < G_N_ELEMENTS(traits); t++) {
        if ((field->flags & traits[t].flag) != 0)
            g_string_append_c(g_string_append(out, traits[t].meaning), '\n');
    }
}

void field_names_explain(const char *name)
{
    const packet_field *lower = packet_field_find(name);
    const elem_field *field = lower == NULL ? field_names_require(name) : NULL;
    explanation found = explanation_find(name);
    GString *out = output_buffer();

    output_wrap();
    g_string_append_printf(out, "%s: %s\n", name, lower != NULL ? lower->label : field->label);
    if (found.text->len > 0)
        g_string_append_printf(out, "  %s\n", found.text->str);
    if (lower != NULL)
        g_string_append(out, "It is a field of the packet.\n");
    else
        append_kind(out, field, &found);
    explanation_append_terms(out, &found);
    explanation_clear(&found);
}
