#include "lib/cli/table_files.h"

#include "lib/cli/cli.h"
#include "lib/cli/input.h"

static void complain(const char *text, bool is_mistake, void *mistakes)
{
    cli_say("%s", text);
    *(size_t *)mistakes += is_mistake;
}

address_tables *table_files_load(const char *folder)
{
    if (folder == NULL)
        return NULL;

    GError *error = NULL;
    GDir *listing = g_dir_open(folder, 0, &error);

    if (listing == NULL)
        cli_fail("--tables takes a folder: %s", error->message);

    address_tables *tables = tables_new();
    GList *paths = tables_choose_files(folder, listing);
    size_t mistakes = 0;

    g_dir_close(listing);
    for (const GList *path = paths; path != NULL; path = path->next) {
        GString *text = input_load(path->data, (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));

        tables_add(tables, path->data, octets_of_buffer(text), complain, &mistakes);
        buffer_free(text);
    }
    g_list_free_full(paths, g_free);
    if (mistakes > 0)
        cli_fail("%s: the tables have %zu mistake%s", folder, mistakes, mistakes > 1 ? "s" : "");
    if (tables_size(tables) == 0)
        cli_say("%s: warning: no table there has an entry", folder);
    return tables;
}
