#include "impfuzz/findings.h"

#include "base/text.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"

#include <jansson.h>

enum {
    FINDING_VERSION = 1,
    MAX_SLUG = 60
};

typedef struct finding {
    char *folder; /* NULL if an earlier campaign has saved this cause */
    uint64_t run;
} finding;

static void free_finding(gpointer saved)
{
    g_free(((finding *)saved)->folder);
    g_free(saved);
}

findings findings_new(const char *folder, const subject *program)
{
    save_make_folder(folder);
    return (findings){folder, program,
                      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_finding), 0};
}

void findings_clear(findings *all)
{
    g_hash_table_destroy(all->causes);
}

static void append_quoted(GString *out, const char *word)
{
    char *quoted = g_shell_quote(word);

    g_string_append(out, quoted);
    g_free(quoted);
}

static GString *reproducing_script(const subject *program)
{
    GString *script =
        g_string_new("#!/bin/sh\ninput=$(cd \"$(dirname \"$0\")\" && pwd)/input\ncd ");
    char *here = g_get_current_dir();
    bool by_name = false;

    append_quoted(script, here);
    g_free(here);
    g_string_append(script, " || exit\nexec");
    if (program->command[0] == NULL)
        return g_string_append(script, " impfuzz replay \"$input\"\n");
    for (char **word = program->command; *word != NULL; word++) {
        GString *quoted = g_string_new(" ");

        append_quoted(quoted, *word);
        by_name |= g_string_replace(quoted, "@@", "'\"$input\"'", 0) > 0;
        append_octets(script, octets_of_buffer(quoted));
        buffer_free(quoted);
    }
    return g_string_append(script, by_name ? "\n" : " <\"$input\"\n");
}

static void save(const findings *all, const finding *saved, const char *cause, const mutant *input,
                 const GString *output)
{
    GString *script = reproducing_script(all->program);
    json_t *facts = json_pack("{s:i, s:s, s:I, s:s}", "version", FINDING_VERSION, "cause", cause,
                              "run", (json_int_t)saved->run, "lineage", input->lineage->str);
    char *text = json_dumps(facts, JSON_INDENT(2));

    save_make_folder(saved->folder);
    save_as(saved->folder, "input", octets_of_buffer(input->data));
    save_as(saved->folder, "output.txt", octets_of_buffer(output));
    save_as(saved->folder, "reproduce.sh", octets_of_buffer(script));
    save_as(saved->folder, "finding.json", octets_of_string(text));
    free(text);
    json_decref(facts);
    buffer_free(script);
}

static finding *open_finding(const findings *all, const char *cause)
{
    char *slug = g_strcanon(g_ascii_strdown(cause, (gssize)MIN(strlen(cause), MAX_SLUG)),
                            G_CSET_a_2_z G_CSET_DIGITS, '-');
    char *folder = g_strdup_printf("%s/%s-%04x", all->folder, slug, g_str_hash(cause) & 0xffff);
    bool is_known = g_file_test(folder, G_FILE_TEST_EXISTS);
    finding *opened = g_new(finding, 1);
    GString *out = output_buffer();

    text_escape(out, octets_of_string(folder), TEXT_DISPLAY);
    g_string_append_printf(out, ": %s%s\n", cause, is_known ? " (saved before)" : "");
    output_flush();
    *opened = (finding){is_known ? NULL : g_steal_pointer(&folder), UINT64_MAX};
    g_hash_table_insert(all->causes, g_strdup(cause), opened);
    g_free(folder);
    g_free(slug);
    return opened;
}

void findings_add(findings *all, const char *cause, uint64_t run, const mutant *input,
                  const GString *output)
{
    /* The cause quotes the program's output. */
    GString *safe = g_string_new(NULL);

    text_abridge(safe, octets_of_string(cause), TEXT_DISPLAY, 200);

    finding *saved = g_hash_table_lookup(all->causes, safe->str);

    saved = saved != NULL ? saved : open_finding(all, safe->str);
    all->failures++;
    if (saved->folder != NULL && run < saved->run) {
        saved->run = run;
        save(all, saved, safe->str, input, output);
    }
    buffer_free(safe);
}
