#include "lib/notation/build_result.h"

#include "lib/cli/typed_text.h"
#include "lib/transmit/transmit.h"

static void clear_note(gpointer note)
{
    g_free(((mistake *)note)->text);
}

build_result build_result_new(void)
{
    build_result built = {NULL, g_array_new(FALSE, FALSE, sizeof(span)),
                          g_array_new(FALSE, FALSE, sizeof(mistake))};

    g_array_set_clear_func(built.notes, clear_note);
    return built;
}

void build_result_clear(build_result *built)
{
    g_bytes_unref(built->octets);
    g_array_unref(built->datagrams);
    g_array_unref(built->notes);
}

GBytes *build_result_file(const build_result *built)
{
    if (built->datagrams->len == 0)
        return g_bytes_ref(built->octets);

    GString *capture = g_string_new(NULL);
    transmitter link = transmitter_new(&link_defaults, capture);

    transmit_datagrams(&link, octets_of_bytes(built->octets),
                       &g_array_index(built->datagrams, span, 0), built->datagrams->len);
    return g_string_free_to_bytes(capture);
}
