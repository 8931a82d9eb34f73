#include "impfuzz/sequence.h"

#include "impfuzz/corpus.h"
#include "impfuzz/mutate/shrink.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/save.h"

#include <glib/gstdio.h>

enum {
    FEW_INPUTS = 8
};

static bool has_entry(const char *folder, const char *name)
{
    char *path = g_build_filename(folder, name, NULL);
    bool exists = g_file_test(path, G_FILE_TEST_EXISTS);

    g_free(path);
    return exists;
}

static void load_path(GPtrArray *inputs, const char *path)
{
    const char *part = has_entry(path, SEQUENCE_FOLDER) ? SEQUENCE_FOLDER : "input";
    char *source = g_build_filename(path, has_entry(path, "finding.json") ? part : NULL, NULL);
    GPtrArray *files = files_at(source);

    for (guint i = 0; i < files->len; i++)
        g_ptr_array_add(inputs,
                        input_load(files->pdata[i], (size_t)cli_limit(ELEM_OPTION_MAX_SIZE)));
    g_ptr_array_unref(files);
    g_free(source);
}

GPtrArray *sequence_load(char **paths, size_t count)
{
    GPtrArray *inputs = g_ptr_array_new_with_free_func(buffer_free);

    for (size_t i = 0; i < MAX(count, 1); i++)
        load_path(inputs, count > 0 ? paths[i] : "-");
    if (inputs->len == 0)
        cli_fail("there is no input in %s", paths[0]);
    return inputs;
}

void sequence_save(const GPtrArray *inputs, const char *folder)
{
    save_make_folder(folder);

    GPtrArray *older = files_at(folder);

    for (guint i = 0; i < older->len; i++) {
        if (g_regex_match_simple("/step-\\d{6}\\.\\w+$", older->pdata[i], G_REGEX_RAW, 0))
            g_unlink(older->pdata[i]);
    }
    g_ptr_array_unref(older);
    for (guint i = 0; i < inputs->len; i++) {
        elem_octets data = octets_of_buffer(inputs->pdata[i]);
        char *name = g_strdup_printf("step-%06u.%s", i + 1, kind_extension(data));

        save_as(folder, name, data);
        g_free(name);
    }
}

typedef struct reduction {
    GPtrArray *inputs;
    sequence_test *test;
    void *context;
    guint index; /* of the input that is being shrunk */
} reduction;

static bool try_without(const reduction *r, guint first, guint count)
{
    GPtrArray *rest = g_ptr_array_new();

    for (guint i = 0; i < r->inputs->len; i++) {
        if (i < first || i - first >= count)
            g_ptr_array_add(rest, r->inputs->pdata[i]);
    }

    bool holds = rest->len > 0 && r->test(rest, r->context);

    g_ptr_array_unref(rest);
    if (holds)
        g_ptr_array_remove_range(r->inputs, first, count);
    return holds;
}

static bool try_in_place(elem_octets candidate, void *context)
{
    const reduction *r = context;
    GString *original = r->inputs->pdata[r->index];

    r->inputs->pdata[r->index] = buffer_of(candidate);

    bool holds = candidate.size > 0 && r->test(r->inputs, r->context);

    buffer_free(r->inputs->pdata[r->index]);
    r->inputs->pdata[r->index] = original;
    return holds;
}

void sequence_shrink(GPtrArray *inputs, sequence_test *test, void *context)
{
    reduction r = {inputs, test, context, 0};

    /* Most failures need only the last few inputs. */
    for (guint kept = 1; kept < inputs->len && !try_without(&r, 0, inputs->len - kept); kept *= 2)
        continue;
    for (guint size = (inputs->len + 1) / 2; size > 0; size /= 2) {
        for (guint first = 0; first < inputs->len;) {
            if (!try_without(&r, first, MIN(size, inputs->len - first)))
                first += size;
        }
    }
    for (; inputs->len <= FEW_INPUTS && r.index < inputs->len; r.index++)
        shrink(inputs->pdata[r.index], try_in_place, &r);
}
