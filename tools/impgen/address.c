/* impgen address: what a MIXER gateway makes of an address, and by which rule. */
#include "impgen/commands.h"
#include "impgen/gateway.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "mail/list_member.h"
#include "mixer/std_or.h"

static struct {
    gboolean return_path, brief;
} flags;

static const GOptionEntry options[] = {
    {"return-path", 0, 0, G_OPTION_ARG_NONE, &flags.return_path,
     "Map it as SMTP's sender, not as a recipient", NULL},
    {"brief", 0, 0, G_OPTION_ARG_NONE, &flags.brief, "Only the result, a line for each address",
     NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "ADDRESS...",
    .summary = "Maps an Internet address to X.400, or an O/R address to Internet mail, as\n"
               "RFC 2156 does, and says by which rule. One with \"@\" is an Internet address.",
    .examples = "Examples:\n"
                "  impgen address --tables tables/ J.Smith@sales.widget.example\n"
                "  impgen address --tables tables/ '/S=Smith/O=Widget/ADMD=BTT/C=TC/'\n"
                "\n"
                "Exit status: 0 done, 1 an address cannot be mapped, 2 wrong usage or tables.",
    .options = options,
    .more_options = {gateway_options},
};

static void print_line(const char *label, const char *text)
{
    text_escape(g_string_append(output_buffer(), label), octets_of_string(text), TEXT_DISPLAY);
    g_string_append_c(output_buffer(), '\n');
}

static void print_rule(const address_rule *rule)
{
    g_string_append_printf(output_buffer(), "  rule:    %s\n  section: %s\n", rule->text,
                           rule->section);
    if (rule->reason != NULL)
        print_line("  because: ", rule->reason);
    if (rule->entry != NULL) {
        print_line("  entry:   ", rule->entry->line);
        print_line("  table:   ", rule->entry->place);
    }
}

/* `given` and `back` are spelled alike, so that they can be compared. */
static void print_result(const char *given, const char *mapped, const address_rule *rule,
                         const char *back)
{
    if (flags.brief) {
        print_line("", mapped);
        return;
    }
    print_line("", given);
    print_line("  maps to: ", mapped);
    print_rule(rule);
    print_line("  back:    ", g_ascii_strcasecmp(given, back) == 0 ? "the same" : back);
}

static address_role role(void)
{
    return flags.return_path ? ROLE_RETURN_PATH : ROLE_OTHER;
}

static bool map_internet(const gateway *gw, elem_octets text, GString *mapped, GString *back)
{
    address_rule rule;
    or_address *address = address_to_x400(gw, text, role(), &rule);

    if (address == NULL) {
        cli_say("%s cannot be mapped: %s", text_quote(text).text, rule.reason);
        return false;
    }

    char *given = string_of(text);

    std_or_append(mapped, address, STD_OR_QUOTED);
    address_to_internet(back, gw, address);
    print_result(given, mapped->str, &rule, back->str);
    or_address_free(address);
    g_free(given);
    return true;
}

/* People often write the country first, and then mean the units from the top down. */
static void warn_of_order(elem_octets text, const or_address *address)
{
    char *lower = g_ascii_strdown((const char *)text.data, (gssize)text.size);

    if (or_find(address, OR_OU, 1) != NULL && g_str_has_prefix(lower + strspn(lower, "/;"), "c=") &&
        strstr(lower, "ou=") != NULL)
        cli_say("warning: in %s the last OU counts as the highest (RFC 2156 section 4.3.3); write "
                "OU1, OU2 and so on for another order",
                text_quote(text).text);
    g_free(lower);
}

static bool map_x400(const gateway *gw, elem_octets text, GString *mapped, GString *back)
{
    const char *expected;
    elem_octets found;
    or_address *address = std_or_read(text, &expected, &found);

    if (address == NULL) {
        cli_say("%s has no \"@\", and is no O/R address: expected %s, found %s",
                text_quote(text).text, expected, text_quote(found).text);
        return false;
    }

    GString *given = g_string_new(NULL);
    address_rule rule = address_to_internet(mapped, gw, address);
    or_address *returned = address_to_x400(gw, octets_of_buffer(mapped), role(), NULL);

    std_or_append(given, address, STD_OR_QUOTED);
    if (returned != NULL)
        std_or_append(back, returned, STD_OR_QUOTED);
    print_result(given->str, mapped->str, &rule,
                 returned != NULL ? back->str : "it cannot be mapped");

    const char *fault = address_check(gw, address);

    if (fault != NULL)
        cli_say("warning: X.400 would not take %s: %s", text_quote(text).text, fault);
    warn_of_order(text, address);
    or_address_free(returned);
    or_address_free(address);
    buffer_free(given);
    return true;
}

static bool is_enclosed(elem_octets text, uint8_t first, uint8_t last)
{
    return text.size > 2 && text.data[0] == first && text.data[text.size - 1] == last;
}

/* Takes the address out of "Name <address>" or "address (comment)", if it is the only one. */
static void take_mailbox(GString *text)
{
    list_member member = list_member_new();
    list_member other = list_member_new();
    size_t offset = 0;

    if (list_member_next(octets_of_buffer(text), &offset, &member) &&
        !list_member_next(octets_of_buffer(text), &offset, &other) && member.address->len > 0)
        buffer_set(text, octets_of_buffer(member.address));
    list_member_clear(&other);
    list_member_clear(&member);
}

/* For buffer_free: an address without what headers, reports and directories put around it. */
static GString *bare_address(const char *typed)
{
    static const char *const labels[] = {"mailto:", "smtp:", "rfc822;", "x400:", "x400;"};
    elem_octets text = text_trim(octets_of_string(typed));
    bool is_internet = octets_have(text, '@');

    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        if (octets_begin(text, labels[i]))
            text = text_trim(octets_from(text, strlen(labels[i])));
    }
    if (is_internet ? is_enclosed(text, '<', '>') : is_enclosed(text, '"', '"'))
        text = octets_at(text, span_between(1, text.size - 1));

    GString *bare = buffer_of(text);

    if (!is_internet)
        g_string_replace(bare, " = ", "=", 0);
    else if (bare->str[0] != '@')
        take_mailbox(bare);
    return bare;
}

int address_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc < 2)
        cli_misuse("give an address");

    const gateway *gw = gateway_from_flags();
    int status = EXIT_DONE;

    for (int i = 1; i < argc; i++) {
        GString *bare = bare_address(argv[i]);
        elem_octets text = octets_of_buffer(bare);
        GString *mapped = g_string_new(NULL);
        GString *back = g_string_new(NULL);

        if (!(octets_have(text, '@') ? map_internet : map_x400)(gw, text, mapped, back)) {
            status = EXIT_FAULTY_INPUT;
            g_string_append(output_buffer(), flags.brief ? "\n" : "");
        }
        buffer_free(back);
        buffer_free(mapped);
        buffer_free(bare);
    }
    output_flush();
    return status;
}
