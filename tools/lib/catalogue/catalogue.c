#include "lib/catalogue/catalogue.h"

#include "base/lines.h"
#include "lib/notation/reader.h"
#include "report/limits.h"

/* Defines case_files, an array of elem_octets. The build makes it. */
#include "case_files.h"

/* Sets `value` if the line is "# key: value". */
static bool read_key(elem_octets line, const char *key, elem_octets *value)
{
    if (!octets_begin(line, key))
        return false;
    *value = text_trim(octets_from(line, strlen(key)));
    return true;
}

static void read_file(GArray *cases, elem_octets file)
{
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
        read_key(line, "# raises:", &entry->raises);
        read_key(line, "# in a capture also:", &entry->in_capture);
        read_key(line, "# not in a capture:", &entry->file_only);
        entry->large |= read_key(line, "# large:", &value);
        entry->notation.size += next - offset;
    }
}

GArray *catalogue_list(void)
{
    GArray *cases = g_array_new(FALSE, FALSE, sizeof(catalogue_case));

    for (size_t i = 0; i < G_N_ELEMENTS(case_files); i++)
        read_file(cases, case_files[i]);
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
