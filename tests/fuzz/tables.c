/* Address tables. Each line is also taken for an address, and mapped under those tables. */
#include "target.h"

#include "base/lines.h"
#include "mixer/address_map.h"
#include "mixer/std_or.h"

static void on_complaint(const char *text, bool is_mistake, void *context)
{
    (void)is_mistake;
    g_assert_true(g_str_has_prefix(text, context) && g_utf8_validate(text, -1, NULL));
}

/* Whatever an O/R address holds, SMTP can carry what it maps to. */
static void map_to_internet(const gateway *gw, or_address *address)
{
    if (address == NULL)
        return;

    GString *mapped = g_string_new(NULL);
    elem_octets unused;

    address_to_internet(mapped, gw, address);
    g_assert_true(address_split(octets_of_buffer(mapped), &unused, &unused));
    buffer_free(mapped);
    or_address_free(address);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static char paths[][8] = {"table", "gateway"};
    elem_octets text = size > 0 ? octets_of(data, size) : NO_OCTETS;
    address_tables *tables = tables_new();
    or_address *own = std_or_read(octets_of_string(USUAL_GATEWAY_OR), NULL, NULL);
    gateway gw = {USUAL_GATEWAY, tables, own, size % 3 == 0};

    tables_add(tables, paths[size % 2], text, on_complaint, paths[size % 2]);
    for (size_t offset = 0; offset < size; offset = text_line_at(text, offset).next) {
        elem_octets line = octets_at(text, text_line_at(text, offset).content);

        map_to_internet(&gw, address_to_x400(&gw, line, ROLE_OTHER, NULL));
        map_to_internet(&gw, std_or_read(line, NULL, NULL));
    }
    or_address_free(own);
    tables_free(tables);
    return 0;
}
