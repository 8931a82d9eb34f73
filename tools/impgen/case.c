/* impgen case: the catalogue of edge cases. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "lib/catalogue/catalogue.h"
#include "lib/catalogue/decoded_value.h"
#include "lib/cli/cli.h"
#include "lib/cli/kinds.h"
#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/save.h"
#include "lib/cli/suggestion.h"

#include <jansson.h>

enum {
    MANIFEST_VERSION = 1,
    NAME_WIDTH = 30
};

static struct {
    gboolean list, notation, value;
    char *all;
} flags;

static const GOptionEntry options[] = {
    {"list", 0, 0, G_OPTION_ARG_NONE, &flags.list, "A line for each case: name, verdict, purpose",
     NULL},
    {"all", 0, 0, G_OPTION_ARG_FILENAME, &flags.all, "Write every case, and manifest.json", "DIR"},
    {"notation", 0, 0, G_OPTION_ARG_NONE, &flags.notation,
     "Print the case's text instead of its octets", NULL},
    {"value", 0, 0, G_OPTION_ARG_NONE, &flags.value,
     "Its decoded value; with --all, in NAME.value.json", NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "NAME | --list | --all DIR",
    .summary = "Writes an edge case from the catalogue. The P_MUL cases are captures.",
    .examples = "Examples:\n"
                "  impgen case share-loop | impdump --check\n"
                "  impgen case share-loop --notation\n"
                "  impgen case --all suite/",
    .options = options,
    .more_options = {sending_options, destination_options},
};

static json_t *diagnostics_of(elem_octets names)
{
    GPtrArray *fields = catalogue_diagnostics(names);
    json_t *array = json_array();

    for (guint i = 0; i < fields->len; i++)
        json_array_append_new(array, json_string(((const elem_field *)fields->pdata[i])->name));
    g_ptr_array_unref(fields);
    return array;
}

static json_t *describe(const catalogue_case *entry)
{
    static const char *const verdicts[] = {[CASE_VALID] = "valid",
                                           [CASE_WARNING] = "warning",
                                           [CASE_PAST_LIMITS] = "invalid",
                                           [CASE_INVALID] = "invalid"};

    return json_pack("{s:s%, s:s%, s:s%, s:s%, s:s, s:o, s:o, s:o}", "name", entry->name.data,
                     entry->name.size, "purpose", entry->purpose.data, entry->purpose.size, "layer",
                     entry->layer.data, entry->layer.size, "section", entry->section.data,
                     entry->section.size, "verdict", verdicts[catalogue_verdict(entry)],
                     "diagnostics", diagnostics_of(entry->raises), "capture_diagnostics",
                     diagnostics_of(entry->in_capture), "file_only_diagnostics",
                     diagnostics_of(entry->file_only));
}

/* For buffer_free; NULL if it has none. */
static GString *value_text_of(const catalogue_case *entry, elem_octets file)
{
    json_t *value =
        catalogue_verdict(entry) == CASE_VALID ? decoded_value(entry->layer, file) : NULL;
    GString *text = value != NULL ? decoded_value_text(value) : NULL;

    json_decref(value);
    return text;
}

static const char *text_of(const json_t *description, const char *key)
{
    return json_string_value(json_object_get(description, key));
}

static void list_cases(const GArray *cases)
{
    output_wrap();
    for (guint i = 0; i < cases->len; i++) {
        json_t *description = describe(&g_array_index(cases, catalogue_case, i));

        g_string_append_printf(output_buffer(), "%-*s %-7s  %s\n", NAME_WIDTH,
                               text_of(description, "name"), text_of(description, "verdict"),
                               text_of(description, "purpose"));
        json_decref(description);
    }
}

static void save_value(const catalogue_case *entry, elem_octets file, const char *folder)
{
    GString *text = value_text_of(entry, file);
    GString *name = append_string(buffer_of(entry->name), ".value.json");

    if (text != NULL)
        save_as(folder, name->str, octets_of_buffer(text));
    buffer_free(name);
    buffer_free(text);
}

static json_t *save_case(const catalogue_case *entry, const char *folder)
{
    json_t *description = describe(entry);
    build_result built = catalogue_build(entry);
    GBytes *file = build_result_file(&built);
    elem_octets octets = octets_of_bytes(file);
    bool is_capture = built.datagrams->len > 0;
    elem_kind detected = elem_detect(octets.data, octets.size);
    const char *kind = kind_name(detected != ELEM_KIND_UNKNOWN ? (int)detected : ELEM_KIND_IMP);
    char *name = g_strconcat(text_of(description, "name"), ".", is_capture ? "pcap" : kind, NULL);

    save_as(folder, name, octets);
    if (flags.value)
        save_value(entry, octets, folder);
    json_object_set_new(description, "file", json_string(name));
    json_object_set_new(description, "kind", json_string(is_capture ? "capture" : kind));
    g_free(name);
    g_bytes_unref(file);
    build_result_clear(&built);
    return description;
}

static void save_all(const GArray *cases, const char *folder)
{
    json_t *listed = json_array();
    json_t *manifest = json_pack("{s:i, s:o}", "version", MANIFEST_VERSION, "cases", listed);

    save_make_folder(folder);
    for (guint i = 0; i < cases->len; i++) {
        progress_show("%u of %u cases", i, cases->len);
        json_array_append_new(listed, save_case(&g_array_index(cases, catalogue_case, i), folder));
    }
    progress_clear();

    char *text = json_dumps(manifest, JSON_INDENT(2));
    char *file = g_strconcat(text, "\n", NULL);

    save_as(folder, "manifest.json", octets_of_string(file));
    g_free(file);
    free(text);
    json_decref(manifest);
}

static const catalogue_case *find_case(const GArray *cases, const char *name)
{
    suggestion search = {.wanted = name};
    char nearest[NAME_WIDTH + 1] = "";

    for (guint i = 0; i < cases->len; i++) {
        const catalogue_case *entry = &g_array_index(cases, catalogue_case, i);

        if (octets_are(entry->name, name))
            return entry;

        char *candidate = string_of(entry->name);

        suggestion_consider(&search, candidate);
        if (search.best == candidate) {
            g_strlcpy(nearest, candidate, sizeof nearest);
            search.best = nearest;
        }
        g_free(candidate);
    }
    if (search.best != NULL)
        cli_fail("there is no case '%s'; did you mean %s?", name, nearest);
    cli_fail("there is no case '%s'; --list shows them all", name);
}

static void write_value(const catalogue_case *entry)
{
    GString *file = catalogue_file(entry);
    GString *text = value_text_of(entry, octets_of_buffer(file));

    if (text == NULL)
        cli_fail("only valid cases have a value");
    append_octets(output_buffer(), octets_of_buffer(text));
    buffer_free(text);
    buffer_free(file);
}

static void write_case(const catalogue_case *entry)
{
    if (flags.notation) {
        GString *text = catalogue_notation(entry);

        append_octets(output_buffer(), octets_of_buffer(text));
        buffer_free(text);
        return;
    }
    destination_open();

    build_result built = catalogue_build(entry);

    destination_put_result(&built);
    destination_close();
    build_result_clear(&built);
}

int case_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc - 1 + (flags.list != FALSE) + (flags.all != NULL) != 1)
        cli_misuse("give one NAME, --list or --all DIR");
    if (flags.value && (flags.list || flags.notation))
        cli_misuse("--value does not go with --list or --notation");
    if ((argc == 1 || flags.notation || flags.value) && destination_is_named())
        cli_misuse("-o and -w are for the octets of one case");

    GArray *cases = catalogue_list();

    if (flags.list)
        list_cases(cases);
    else if (flags.all != NULL)
        save_all(cases, flags.all);
    else if (flags.value)
        write_value(find_case(cases, argv[1]));
    else
        write_case(find_case(cases, argv[1]));
    g_array_unref(cases);
    output_flush();
    return EXIT_DONE;
}
