#include "impfuzz/layer_choice.h"

#include "base/text.h"
#include "lib/catalogue/catalogue.h"
#include "lib/cli/cli.h"

static char **lists;

const GOptionEntry layer_options[] = {
    {"layer", 0, 0, G_OPTION_ARG_STRING_ARRAY, &lists,
     "Only these layers, such as elements,sharing", "NAME"},
    {0},
};

const char *const *layer_names(void)
{
    static GArray *names;

    if (names == NULL) {
        GArray *cases = catalogue_list();

        names = g_array_sized_new(TRUE, TRUE, sizeof(char *), 1);
        for (guint i = 0; i < cases->len; i++) {
            elem_octets layer = g_array_index(cases, catalogue_case, i).layer;

            if (text_keyword(layer, &g_array_index(names, const char *, 0)) < 0)
                g_array_append_vals(names, &(char *){string_of(layer)}, 1);
        }
        g_array_unref(cases);
    }
    return &g_array_index(names, const char *, 0);
}

const char *const *layers_chosen(void)
{
    static GArray *chosen;

    if (chosen == NULL) {
        chosen = g_array_sized_new(TRUE, TRUE, sizeof(char *), 1);
        for (char **list = lists; list != NULL && *list != NULL; list++) {
            char **names = g_strsplit(**list != '\0' ? *list : ",", ",", 0);

            for (char **name = names; *name != NULL; name++)
                g_array_append_vals(
                    chosen, &layer_names()[cli_choice("--layer", g_strstrip(*name), layer_names())],
                    1);
            g_strfreev(names);
        }
    }
    return &g_array_index(chosen, const char *, 0);
}

bool layer_is_chosen(elem_octets name)
{
    return layers_chosen()[0] == NULL || text_keyword(name, layers_chosen()) >= 0;
}
