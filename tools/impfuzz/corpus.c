#include "impfuzz/corpus.h"

#include "impfuzz/layer_choice.h"
#include "impfuzz/mutate/mutate.h"
#include "lib/capture/feed.h"
#include "lib/catalogue/catalogue.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/kinds.h"

enum {
    SENT_SHARE = 8, /* one case in so many is also in the corpus as a capture */
    MAX_NAME = 40,
    MAX_DEPTH = 8,
    TRIES = 500 /* to find an input that the chosen mutators can change */
};

static struct {
    char *seed, *depth, *kind, **mutators;
} flags;

const GOptionEntry corpus_options[] = {
    {"seed", 0, 0, G_OPTION_ARG_STRING, &flags.seed, "Fixes every mutant (0)", "N"},
    {"mutator", 'm', 0, G_OPTION_ARG_STRING_ARRAY, &flags.mutators,
     "Use only these, such as share-loop or 'pdu-*'", "NAME"},
    {"depth", 0, 0, G_OPTION_ARG_STRING, &flags.depth, "Make up to so many changes in a mutant (1)",
     "N"},
    {"kind", 0, 0, G_OPTION_ARG_STRING, &flags.kind, "Only imp, cdt, mule, news, p1 or pcap inputs",
     "KIND"},
    {0},
};

/* kind_extension finds the first four by their layer; a capture stands for all from LAYER_PDU on.
 */
static const char *const kind_names[] = {"imp", "mule", "cdt", "pcap", "news", "p1", NULL};

struct corpus {
    GPtrArray *inputs; /* of GString */
    GPtrArray *names;
    GPtrArray *mutators;
    uint64_t seed;
    size_t depth;
    char *empty_name; /* of a seed without octets, which can be tried but not mutated */
};

const char *kind_extension(elem_octets data)
{
    elem_kind kind = elem_detect(data.data, data.size);
    layer top = layer_of(data);

    if (top == LAYER_TEXT && (kind == ELEM_KIND_NEWS || kind == ELEM_KIND_P1))
        return kind_name((int)kind);
    return kind_names[MIN(top, LAYER_PDU)];
}

/* The name goes into file names, so it is made plain. */
static char *seed_name(elem_octets name, const char *suffix)
{
    return g_strcanon(g_strdup_printf("%.*s%s", (int)MIN(name.size, MAX_NAME), name.data, suffix),
                      G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.", '_');
}

/* Takes the data. False if it is empty, or not of the chosen kind. */
static bool add_input(corpus *self, elem_octets name, const char *suffix, GString *data)
{
    const char *kind = kind_extension(octets_of_buffer(data));

    if (data->len == 0 ||
        (flags.kind != NULL &&
         strcmp(kind, kind_names[cli_choice("--kind", flags.kind, kind_names)]) != 0)) {
        buffer_free(data);
        return false;
    }
    g_ptr_array_add(self->inputs, data);
    g_ptr_array_add(self->names, seed_name(name, suffix));
    return true;
}

static void add_catalogue(corpus *self)
{
    GArray *cases = catalogue_list();

    for (guint i = 0; i < cases->len; i++) {
        const catalogue_case *entry = &g_array_index(cases, catalogue_case, i);

        if (entry->large || !layer_is_chosen(entry->layer))
            continue;

        build_result built = catalogue_build(entry);
        GBytes *file = build_result_file(&built);
        elem_octets data = octets_of_bytes(file);

        add_input(self, entry->name, "", buffer_of(data));
        /* A decoder of the chosen layers need not read captures. */
        if (i % SENT_SHARE == 0 && built.datagrams->len == 0 && layer_of(data) != LAYER_TEXT &&
            layers_chosen()[0] == NULL) {
            GString *capture = g_string_new(NULL);

            wrap_traffic(capture, &link_defaults, data, layer_of(data) == LAYER_CDT);
            add_input(self, entry->name, "-sent", capture);
        }
        g_bytes_unref(file);
        build_result_clear(&built);
    }
    g_array_unref(cases);
}

/* False if it is not of the chosen kind. */
static bool add_file(corpus *self, const char *path)
{
    char *name = g_path_get_basename(path);
    GString *data = input_load(path, (size_t)limit_table[ELEM_OPTION_MAX_SIZE].initial);
    bool is_empty = data->len == 0;
    bool is_added = add_input(self, octets_of_string(name), "", data);

    /* A failing input may shrink to nothing, and is then kept as a seed like any other. */
    if (is_empty && self->empty_name == NULL)
        self->empty_name = seed_name(octets_of_string(name), "");
    g_free(name);
    return is_added || is_empty;
}

static gint compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GPtrArray *files_at(const char *path)
{
    GPtrArray *files = g_ptr_array_new_with_free_func(g_free);
    GDir *folder = g_dir_open(path, 0, NULL);

    if (folder == NULL) {
        g_ptr_array_add(files, g_strdup(path));
        return files;
    }
    for (const char *name; (name = g_dir_read_name(folder)) != NULL;) {
        char *file = g_build_filename(path, name, NULL);

        if (g_file_test(file, G_FILE_TEST_IS_REGULAR) && strcmp(name, "manifest.json") != 0 &&
            !g_str_has_suffix(name, ".value.json"))
            g_ptr_array_add(files, g_steal_pointer(&file));
        g_free(file);
    }
    g_ptr_array_sort(files, compare_paths);
    g_dir_close(folder);
    return files;
}

static void add_path(corpus *self, const char *path)
{
    GPtrArray *files = files_at(path);
    guint left_out = 0;

    for (guint i = 0; i < files->len; i++)
        left_out += !add_file(self, files->pdata[i]);
    if (left_out > 0)
        cli_say("%s: --kind leaves out %u of %u files", path, left_out, files->len);
    g_ptr_array_unref(files);
}

static GPtrArray *choose_mutators(void)
{
    GPtrArray *all = mutator_list();
    GPtrArray *chosen = g_ptr_array_new();

    for (char **pattern = flags.mutators; pattern != NULL && *pattern != NULL; pattern++) {
        guint before = chosen->len;

        for (guint i = 0; i < all->len; i++) {
            if (g_pattern_match_simple(*pattern, ((const mutator *)all->pdata[i])->name))
                g_ptr_array_add(chosen, all->pdata[i]);
        }
        if (chosen->len == before)
            cli_misuse("no mutator is called '%s'; impfuzz mutate --list shows them all", *pattern);
    }
    if (flags.mutators == NULL)
        g_ptr_array_extend(chosen, all, NULL, NULL);
    g_ptr_array_unref(all);
    return chosen;
}

corpus *corpus_load(char **paths, size_t count)
{
    static corpus self;

    self = (corpus){g_ptr_array_new_with_free_func(buffer_free),
                    g_ptr_array_new_with_free_func(g_free),
                    choose_mutators(),
                    0,
                    1,
                    NULL};
    if (flags.seed != NULL)
        self.seed = cli_number("--seed", flags.seed, 0, INT64_MAX);
    if (flags.depth != NULL)
        self.depth = (size_t)cli_number("--depth", flags.depth, 1, MAX_DEPTH);
    for (size_t i = 0; i < count; i++)
        add_path(&self, paths[i]);
    if (count == 0)
        add_catalogue(&self);
    if (self.inputs->len == 0)
        cli_fail("there is no input to mutate");
    return &self;
}

void corpus_free(corpus *inputs)
{
    g_ptr_array_unref(inputs->inputs);
    g_ptr_array_unref(inputs->names);
    g_ptr_array_unref(inputs->mutators);
    g_free(inputs->empty_name);
}

size_t corpus_size(const corpus *inputs)
{
    return inputs->inputs->len + (inputs->empty_name != NULL);
}

mutant corpus_seed(const corpus *inputs, size_t index)
{
    if (index == inputs->inputs->len)
        return (mutant){g_string_new(NULL), g_string_new(inputs->empty_name)};
    return (mutant){buffer_of(octets_of_buffer(inputs->inputs->pdata[index])),
                    g_string_new(inputs->names->pdata[index])};
}

size_t corpus_adapt(corpus *inputs, seed_adapter *adapt, const void *context)
{
    size_t before = corpus_size(inputs);

    g_clear_pointer(&inputs->empty_name, g_free);
    for (guint i = inputs->inputs->len; i > 0; i--) {
        if (!adapt(inputs->inputs->pdata[i - 1], context)) {
            g_ptr_array_remove_index(inputs->inputs, i - 1);
            g_ptr_array_remove_index(inputs->names, i - 1);
        }
    }
    return before - inputs->inputs->len;
}

void corpus_favour(corpus *inputs, const char *pattern, unsigned times)
{
    for (guint i = inputs->mutators->len; i > 0; i--) {
        mutator *m = inputs->mutators->pdata[i - 1];

        for (unsigned n = 1; n < times && g_pattern_match_simple(pattern, m->name); n++)
            g_ptr_array_add(inputs->mutators, m);
    }
}

mutant corpus_mutant(const corpus *inputs, uint64_t number)
{
    rng dice = rng_new(inputs->seed, number);
    mutant made = {g_string_new(NULL), g_string_new(NULL)};

    for (int tries = 0; tries < TRIES; tries++) {
        size_t index = rng_below(&dice, inputs->inputs->len);
        size_t name_size = g_string_assign(made.lineage, inputs->names->pdata[index])->len;

        buffer_set(made.data, octets_of_buffer(inputs->inputs->pdata[index]));
        for (size_t left = 1 + rng_below(&dice, inputs->depth); left > 0; left--) {
            const GString *donor = inputs->inputs->pdata[rng_below(&dice, inputs->inputs->len)];
            size_t offset;
            const mutator *used =
                mutate(&dice, inputs->mutators, made.data, octets_of_buffer(donor), &offset);

            if (used != NULL)
                g_string_append_printf(made.lineage, "+%s@%zu", used->name, offset);
        }
        if (made.lineage->len > name_size)
            return made;
    }
    mutant_clear(&made);
    cli_fail("the chosen mutators find nothing to change in these inputs");
}
