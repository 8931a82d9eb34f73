#include "impfuzz/findings.h"

#include "base/text.h"
#include "impfuzz/sequence.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"

#include <inttypes.h>
#include <jansson.h>

enum {
    FINDING_VERSION = 1,
    MAX_SLUG = 60
};

typedef struct finding {
    char *cause;
    char *folder;
    bool is_older; /* an earlier campaign has saved it */
    uint64_t run;
    uint64_t failures;
    GString *transcript;
} finding;

static void free_finding(gpointer taken)
{
    finding *saved = taken;

    g_free(saved->cause);
    g_free(saved->folder);
    buffer_free(saved->transcript);
    g_free(saved);
}

findings findings_new(const char *folder, char **command)
{
    save_make_folder(folder);
    return (findings){folder, command, g_ptr_array_new_with_free_func(free_finding), 0};
}

void findings_clear(findings *all)
{
    g_ptr_array_unref(all->list);
}

static void append_quoted(GString *out, const char *word)
{
    char *quoted = g_shell_quote(word);

    g_string_append(out, quoted);
    g_free(quoted);
}

static GString *reproducing_script(char **command, const char *input_name)
{
    GString *script = g_string_new("#!/bin/sh\ninput=$(cd \"$(dirname \"$0\")\" && pwd)/");
    char *here = g_get_current_dir();
    bool by_name = false;

    append_quoted(append_string(append_string(script, input_name), "\ncd "), here);
    g_free(here);
    g_string_append(script, " || exit\nexec");
    if (command[0] == NULL)
        return g_string_append(script, " impfuzz replay \"$input\"\n");
    for (char **word = command; *word != NULL; word++) {
        GString *quoted = g_string_new(" ");

        append_quoted(quoted, *word);
        by_name |= g_string_replace(quoted, "@@", "'\"$input\"'", 0) > 0;
        append_octets(script, octets_of_buffer(quoted));
        buffer_free(quoted);
    }
    return g_string_append(script, by_name ? "\n" : " <\"$input\"\n");
}

static void save(const findings *all, const finding *saved, const failure *seen)
{
    GString *script =
        reproducing_script(all->command, seen->sequence != NULL ? SEQUENCE_FOLDER : "input");
    json_t *facts = json_pack("{s:i, s:s, s:I, s:s, s:b}", "version", FINDING_VERSION, "cause",
                              saved->cause, "run", (json_int_t)seen->run, "lineage", seen->lineage,
                              "unmutated", seen->run == 0);

    save_make_folder(saved->folder);
    if (seen->sequence != NULL) {
        char *folder = g_build_filename(saved->folder, SEQUENCE_FOLDER, NULL);

        sequence_save(seen->sequence, folder);
        json_object_set_new(facts, "inputs_left_out", json_integer((json_int_t)seen->left_out));
        g_free(folder);
    }

    char *text = json_dumps(facts, JSON_INDENT(2));

    save_as(saved->folder, "input", seen->input);
    save_as(saved->folder, "output.txt", octets_of_buffer(seen->transcript));
    save_as(saved->folder, "reproduce.sh", octets_of_buffer(script));
    save_as(saved->folder, "finding.json", octets_of_string(text));
    free(text);
    json_decref(facts);
    buffer_free(script);
}

static finding *open_finding(const findings *all, const char *cause, const failure *seen)
{
    char *slug = g_strcanon(g_ascii_strdown(cause, (gssize)MIN(strlen(cause), MAX_SLUG)),
                            G_CSET_a_2_z G_CSET_DIGITS, '-');
    char *folder = g_strdup_printf("%s/%s-%04x", all->folder, slug, g_str_hash(cause) & 0xffff);
    finding *opened = g_new(finding, 1);
    GString *out = output_buffer();

    *opened = (finding){g_strdup(cause), folder, g_file_test(folder, G_FILE_TEST_EXISTS),
                        UINT64_MAX,      0,      g_string_new(NULL)};
    text_escape(out, octets_of_string(folder), TEXT_DISPLAY);
    g_string_append_printf(out, ": %s", cause);
    if (seen->run == 0)
        g_string_append_printf(out, " (on the unmutated seed %s)", seen->lineage);
    append_string(out, opened->is_older ? " (saved before)\n" : "\n");
    output_flush();
    g_ptr_array_add(all->list, opened);
    g_free(slug);
    return opened;
}

static gboolean has_cause(gconstpointer saved, gconstpointer cause)
{
    return strcmp(((const finding *)saved)->cause, cause) == 0;
}

void findings_add(findings *all, const failure *seen)
{
    /* The cause quotes the program's output. */
    GString *safe = g_string_new(NULL);
    guint index;

    text_abridge(safe, octets_of_string(seen->cause), TEXT_DISPLAY, 200);

    finding *saved = g_ptr_array_find_with_equal_func(all->list, safe->str, has_cause, &index)
                         ? all->list->pdata[index]
                         : open_finding(all, safe->str, seen);

    all->failures++;
    saved->failures++;
    if (seen->run < saved->run) {
        saved->run = seen->run;
        buffer_set(saved->transcript, octets_of_buffer(seen->transcript));
        if (!saved->is_older)
            save(all, saved, seen);
    }
    buffer_free(safe);
}

void findings_report(const findings *all, junit *report)
{
    for (guint i = 0; i < all->list->len; i++) {
        const finding *saved = all->list->pdata[i];
        char *message =
            g_strdup_printf("failures: %" PRIu64 "; see %s", saved->failures, saved->folder);

        junit_add(report, saved->run == 0 ? "seeds" : "mutants", saved->cause, JUNIT_FAILED,
                  message, octets_of_buffer(saved->transcript));
        g_free(message);
    }
}
