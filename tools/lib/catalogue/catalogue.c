#include "lib/catalogue/catalogue.h"

#include "base/lines.h"
#include "lib/catalogue/layers.h"
#include "lib/notation/reader.h"
#include "report/limits.h"

/* Defines case_files, an array of elem_octets, and case_files_stems. The build makes it. */
#include "case_files.h"

/* Sets `value` if the line is "# key: value". */
static bool read_key(elem_octets line, const char *key, elem_octets *value)
{
    if (!octets_begin(line, key))
        return false;
    *value = text_trim(octets_from(line, strlen(key)));
    return true;
}

GPtrArray *catalogue_diagnostics(elem_octets names)
{
    GPtrArray *fields = g_ptr_array_new();

    for (size_t start = 0, end; start < names.size; start = end + 1) {
        end = octets_find(names, start, ' ');

        char *name = string_of(octets_at(names, span_between(start, end)));
        const elem_field *field = elem_field_find(name);

        if (field == NULL)
            g_error("a case names the unknown diagnostic %s", name);
        g_ptr_array_add(fields, GSIZE_TO_POINTER((gsize)field));
        g_free(name);
    }
    return fields;
}

case_verdict verdict_of_diagnostic(const elem_field *diagnostic)
{
    if (diagnostic->severity != ELEM_SEVERITY_ERROR)
        return diagnostic->severity == ELEM_SEVERITY_WARNING ? CASE_WARNING : CASE_VALID;
    return g_str_has_suffix(diagnostic->name, ".limit") ? CASE_PAST_LIMITS : CASE_INVALID;
}

/* The first of those that give a case its verdict, or NULL if it is valid. */
static const elem_field *gravest_diagnostic(const catalogue_case *entry)
{
    GPtrArray *raised = catalogue_diagnostics(entry->raises);
    const elem_field *gravest = NULL;
    case_verdict worst = CASE_VALID;

    for (guint i = 0; i < raised->len; i++) {
        if (verdict_of_diagnostic(raised->pdata[i]) > worst) {
            gravest = raised->pdata[i];
            worst = verdict_of_diagnostic(gravest);
        }
    }
    g_ptr_array_unref(raised);
    return gravest;
}

case_verdict catalogue_verdict(const catalogue_case *entry)
{
    const elem_field *gravest = gravest_diagnostic(entry);

    return gravest != NULL ? verdict_of_diagnostic(gravest) : CASE_VALID;
}

/* Gives a case the layer and the section that its own lines do not. */
static void classify(catalogue_case *entry, const catalogue_case *defaults, const char *file_name)
{
    const elem_field *gravest = gravest_diagnostic(entry);
    const case_layer *known = layer_of_case(entry->name, gravest);

    if (entry->layer.size == 0)
        entry->layer = octets_of_string(file_name);
    else if (entry->layer.data == defaults->layer.data && known != NULL)
        entry->layer = octets_of_string(known->name);
    known = layer_named(entry->layer);
    if (entry->section.data == defaults->section.data && gravest != NULL)
        entry->section = octets_of_string(gravest->section);
    else if (entry->section.size == 0)
        entry->section = octets_of_string(known != NULL ? known->section : "");
}

static void read_file(GArray *cases, elem_octets file, const char *file_name)
{
    guint first = cases->len;
    catalogue_case defaults = {0};
    catalogue_case *entry = &defaults;
    elem_octets value;

    for (size_t offset = 0, next; offset < file.size; offset = next) {
        text_line place = text_line_at(file, offset);
        elem_octets line = octets_at(file, place.content);

        next = place.next;
        if (read_key(line, "# case:", &value)) {
            defaults.definitions = octets_of(file.data, defaults.notation.size);
            g_array_append_val(cases, defaults);
            entry = &g_array_index(cases, catalogue_case, cases->len - 1);
            entry->name = value;
            entry->notation = octets_of(line.data, 0);
        }
        read_key(line, "# purpose:", &entry->purpose);
        read_key(line, "# layer:", &entry->layer);
        read_key(line, "# section:", &entry->section);
        read_key(line, "# raises:", &entry->raises);
        read_key(line, "# in a capture also:", &entry->in_capture);
        read_key(line, "# not in a capture:", &entry->file_only);
        entry->large |= read_key(line, "# large:", &value);
        entry->notation.size += next - offset;
    }
    for (guint i = first; i < cases->len; i++)
        classify(&g_array_index(cases, catalogue_case, i), &defaults, file_name);
}

GArray *catalogue_list(void)
{
    GArray *cases = g_array_new(FALSE, FALSE, sizeof(catalogue_case));

    for (size_t i = 0; i < G_N_ELEMENTS(case_files); i++)
        read_file(cases, case_files[i], case_files_stems[i]);
    return cases;
}

GString *catalogue_notation(const catalogue_case *entry)
{
    GString *text = g_string_new(NULL);

    append_octets(text, entry->definitions);
    append_octets(text, entry->notation);
    return text;
}

build_result catalogue_build(const catalogue_case *entry)
{
    GString *text = catalogue_notation(entry);
    build_result built = build_result_new();
    mistake found = {0};

    if (!notation_build(text, (size_t)limit_table[ELEM_OPTION_MAX_SIZE].initial, &built, &found))
        g_error("the case %s is faulty: %s", text_quote(entry->name).text,
                mistake_describe(&found, text));
    buffer_free(text);
    return built;
}

GString *catalogue_file(const catalogue_case *entry)
{
    build_result built = catalogue_build(entry);
    GBytes *file = build_result_file(&built);
    GString *copy = buffer_of(octets_of_bytes(file));

    g_bytes_unref(file);
    build_result_clear(&built);
    return copy;
}
