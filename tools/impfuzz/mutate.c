/* impfuzz mutate: mutants as files. */
#include "impfuzz/mutate/mutate.h"

#include "impfuzz/commands.h"
#include "impfuzz/corpus.h"
#include "impfuzz/layer_choice.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/save.h"

#include <inttypes.h>

static struct {
    char *count, *folder;
    gboolean list;
} flags;

static const GOptionEntry options[] = {
    {"count", 0, 0, G_OPTION_ARG_STRING, &flags.count, "How many mutants (100)", "N"},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.folder, "The folder for them", "DIR"},
    {"list", 0, 0, G_OPTION_ARG_NONE, &flags.list, "List the mutators", NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "-o DIR [INPUT...]",
    .summary = "Writes mutants of the inputs, or of impgen's catalogue. A file's name is its\n"
               "number, its input, and each mutator with the offset that it changed.",
    .examples = "Examples:\n"
                "  impfuzz mutate --seed 1 --count 1000 -o mutants/\n"
                "  impfuzz mutate -m 'share-*' -o mutants/ bag.imp",
    .options = options,
    .more_options = {corpus_options, layer_options},
};

static int list_mutators(void)
{
    GPtrArray *all = mutator_list();

    output_wrap();
    for (guint i = 0; i < all->len; i++) {
        const mutator *m = all->pdata[i];

        g_string_append_printf(output_buffer(), "%-20s%s\n", m->name, m->description);
    }
    g_ptr_array_unref(all);
    output_flush();
    return EXIT_DONE;
}

int mutate_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (flags.list)
        return list_mutators();
    if (flags.folder == NULL)
        cli_misuse("name a folder with -o");

    uint64_t count = cli_number_or(100, "--count", flags.count, 0, UINT32_MAX);
    corpus *inputs = corpus_load(argv + 1, (size_t)argc - 1);

    save_make_folder(flags.folder);
    for (uint64_t number = 1; number <= count; number++) {
        mutant made = corpus_mutant(inputs, number);
        elem_octets data = octets_of_buffer(made.data);
        char *name = g_strdup_printf("%06" PRIu64 "+%.220s.%s", number, made.lineage->str,
                                     kind_extension(data));

        save_as(flags.folder, name, data);
        progress_show("%" PRIu64 " of %" PRIu64 " mutants", number, count);
        g_free(name);
        mutant_clear(&made);
    }
    progress_clear();
    corpus_free(inputs);
    return EXIT_DONE;
}
