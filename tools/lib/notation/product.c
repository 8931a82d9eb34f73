#include "lib/notation/product.h"

#include "lib/cli/typed_text.h"
#include "lib/transmit/transmit.h"

static void clear_note(gpointer note)
{
    g_free(((mistake *)note)->text);
}

product product_new(void)
{
    product built = {NULL, g_array_new(FALSE, FALSE, sizeof(span)),
                     g_array_new(FALSE, FALSE, sizeof(mistake))};

    g_array_set_clear_func(built.notes, clear_note);
    return built;
}

void product_clear(product *built)
{
    g_bytes_unref(built->octets);
    g_array_unref(built->datagrams);
    g_array_unref(built->notes);
}

GBytes *product_file(const product *built)
{
    if (built->datagrams->len == 0)
        return g_bytes_ref(built->octets);

    GString *capture = g_string_new(NULL);
    transmitter link = transmitter_new(&link_defaults, capture);

    transmit_datagrams(&link, octets_of_bytes(built->octets),
                       &g_array_index(built->datagrams, span, 0), built->datagrams->len);
    return g_string_free_to_bytes(capture);
}
