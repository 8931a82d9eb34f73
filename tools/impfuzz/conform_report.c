#include "impfuzz/conform_report.h"

#include "base/text.h"
#include "impfuzz/child.h"
#include "impfuzz/corpus.h"
#include "impfuzz/layer_choice.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"

typedef struct score {
    unsigned right;
    unsigned all;
} score;

typedef struct table_row {
    score valid;
    score invalid;
    score either;
    score values;
    unsigned misses;
} table_row;

static void add_to_row(table_row *row, const case_result *result)
{
    bool misread = result->value != NULL;
    score *column = result->verdict == CASE_VALID     ? &row->valid
                    : result->verdict == CASE_INVALID ? &row->invalid
                                                      : &row->either;

    column->all++;
    column->right += result->miss == NULL || misread;
    row->values.all += result->value_compared;
    row->values.right += result->value_compared && !misread;
    row->misses += result->miss != NULL;
}

/* `layer_name` is NULL for all. */
static table_row row_of(const GArray *results, const char *layer_name)
{
    table_row row = {0};

    for (guint i = 0; i < results->len; i++) {
        const case_result *result = &g_array_index(results, case_result, i);

        if (layer_name == NULL || octets_are(result->entry->layer, layer_name))
            add_to_row(&row, result);
    }
    return row;
}

static void print_row(const char *name, table_row row)
{
    const score columns[] = {row.valid, row.invalid, row.either, row.values};

    g_string_append_printf(output_buffer(), "%-15s", name);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++) {
        char cell[sizeof "4294967295/4294967295"] = "-";

        if (columns[i].all > 0)
            g_snprintf(cell, sizeof cell, "%u/%u", columns[i].right, columns[i].all);
        g_string_append_printf(output_buffer(), "%12s", cell);
    }
    g_string_append_printf(output_buffer(), "%8u\n", row.misses);
}

static void print_table(const GArray *results)
{
    g_string_append_printf(output_buffer(), "%-15s%12s%12s%12s%12s%8s\n", "Layer", "Valid",
                           "Invalid", "Either way", "Values", "Misses");
    for (const char *const *name = layer_names(); *name != NULL; name++) {
        if (layer_is_chosen(octets_of_string(*name)))
            print_row(*name, row_of(results, *name));
    }
    print_row("All", row_of(results, NULL));
    output_flush();
}

/* Returns the path, for g_free. */
static char *save_part(const char *folder, const char *stem, const char *extension,
                       const GString *data)
{
    char *name = g_strjoin(".", stem, extension, NULL);
    char *path = g_build_filename(folder, name, NULL);

    save_as(folder, name, octets_of_buffer(data));
    g_free(name);
    return path;
}

static void append_line(GString *out, const char *label, elem_octets text)
{
    text_escape(append_string(append_string(out, "    "), label), text, TEXT_DISPLAY);
    g_string_append_c(out, '\n');
}

/* Saves a missed case, and describes it in lines. */
static GString *save_miss(const case_result *result, const char *name, const char *folder)
{
    GString *lines = g_string_new(NULL);
    char *path =
        save_part(folder, name, kind_extension(octets_of_buffer(result->file)), result->file);

    g_free(save_part(folder, name, "output.txt", result->transcript));
    if (result->value != NULL)
        g_free(save_part(folder, name, "value.json", result->value));
    append_line(lines, "", result->entry->purpose);
    if (result->entry->section.size > 0)
        append_line(lines, "Rule: ", result->entry->section);
    append_line(lines, "File: ", octets_of_string(path));
    g_free(path);
    return lines;
}

static void report_case(const case_result *result, const char *folder, junit *report)
{
    char *name = string_of(result->entry->name);
    char *layer_name = string_of(result->entry->layer);

    if (result->miss != NULL) {
        GString *lines = save_miss(result, name, folder);
        GString *out = append_string(append_string(output_buffer(), name), ": ");

        text_escape(out, octets_of_string(result->miss), TEXT_DISPLAY);
        g_string_append_printf(out, "\n%s\n", lines->str);
        append_octets(lines, octets_of_buffer(result->transcript));
        junit_add(report, layer_name, name, JUNIT_FAILED, result->miss, octets_of_buffer(lines));
        buffer_free(lines);
    } else {
        junit_add(report, layer_name, name, JUNIT_PASSED, NULL,
                  octets_of_string(result->accepted ? "accepted" : "refused"));
    }
    g_free(layer_name);
    g_free(name);
}

static void say_limits(const GArray *results, const conform_settings *settings, table_row all)
{
    if (results->len < settings->catalogue_size)
        cli_say("%u cases of other layers were not run", settings->catalogue_size - results->len);
    if (all.invalid.all == 0)
        cli_say("none of these cases is invalid, so nothing had to be refused");
    if (!settings->compares_values)
        cli_say("values were not compared; --values does that");
    else if (all.values.all < all.valid.right)
        cli_say("%u valid cases have no value to compare", all.valid.right - all.values.all);
    for (guint i = 0; all.valid.right == 0 && i < results->len; i++) {
        const case_result *result = &g_array_index(results, case_result, i);

        if (result->verdict == CASE_VALID) {
            cli_say("the command accepts no valid case, so it may never have run:");
            transcript_show(result->transcript);
            break;
        }
    }
}

bool conform_report(const GArray *results, const conform_settings *settings, junit *report)
{
    table_row all = row_of(results, NULL);
    char *folder = g_strdup(settings->folder);

    if (all.misses > 0 && folder == NULL &&
        (folder = g_dir_make_tmp("impfuzz-misses-XXXXXX", NULL)) == NULL)
        cli_fail("cannot make a temporary folder in %s", g_get_tmp_dir());
    if (all.misses > 0)
        save_make_folder(folder);
    for (guint i = 0; i < results->len; i++)
        report_case(&g_array_index(results, case_result, i), folder, report);
    print_table(results);
    say_limits(results, settings, all);
    g_free(folder);
    return all.misses == 0;
}
