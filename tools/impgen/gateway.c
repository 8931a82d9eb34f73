#include "impgen/gateway.h"

#include "lib/cli/cli.h"
#include "lib/cli/table_files.h"
#include "mail/path.h"
#include "mixer/std_or.h"

static struct {
    char *tables, *domain, *address;
    gboolean of_1984;
} flags;

const GOptionEntry gateway_options[] = {
    {"tables", 0, 0, G_OPTION_ARG_FILENAME, &flags.tables,
     "A folder of address tables (RFC 2156 Appendix F)", "DIR"},
    {"gateway-domain", 0, 0, G_OPTION_ARG_STRING, &flags.domain,
     "The gateway's domain (" USUAL_GATEWAY ")", "NAME"},
    {"gateway-or", 0, 0, G_OPTION_ARG_FILENAME, &flags.address,
     "Its O/R address (" USUAL_GATEWAY_OR ")", "ADDRESS"},
    {"1984", 0, 0, G_OPTION_ARG_NONE, &flags.of_1984, "Use only what X.400 had in 1984", NULL},
    {0},
};

static or_address *read_own_address(const gateway *gw, const char *text)
{
    const char *expected;
    elem_octets found;
    or_address *address = std_or_read(octets_of_string(text), &expected, &found);

    if (address == NULL)
        cli_misuse("--gateway-or: expected %s, found %s", expected, text_quote(found).text);
    if (or_find(address, OR_C, 0) == NULL || or_find_defined(address, "RFC-822") != NULL)
        cli_misuse(
            "--gateway-or takes an address with a country, and without RFC-822, such as '%s'",
            USUAL_GATEWAY_OR);

    /* It is used with that attribute, which completes it. */
    guint added = address->len;

    or_add_printable(address, OR_DD, octets_of_string("x"))->type = g_string_new("RFC-822");

    const char *fault = address_check(gw, address);

    if (fault != NULL)
        cli_misuse("--gateway-or: %s", fault);
    return g_array_remove_index(address, added);
}

const gateway *gateway_from_flags(void)
{
    static gateway gw;

    gw.domain = flags.domain != NULL ? flags.domain : USUAL_GATEWAY;
    gw.of_1984 = flags.of_1984;
    if (strlen(gw.domain) > LONGEST_DOMAIN || !is_domain(octets_of_string(gw.domain)))
        cli_misuse("--gateway-domain takes a domain name, not '%s'", gw.domain);
    gw.address = read_own_address(&gw, flags.address != NULL ? flags.address : USUAL_GATEWAY_OR);
    gw.tables = table_files_load(flags.tables);
    return &gw;
}
