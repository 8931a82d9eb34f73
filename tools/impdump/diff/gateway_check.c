#include "impdump/diff/gateway_check.h"

enum {
    LONGEST_NAME = 80,
    LONGEST_VALUE = 400,
    LONGEST_LIST = 2000
};

static void print_side(GString *out, const char *label, const elem_octets *value)
{
    if (value == NULL)
        return;
    text_abridge(g_string_append(out, label), *value, TEXT_DISPLAY, LONGEST_VALUE);
    g_string_append_c(out, '\n');
}

void check_differs(gateway_check *check, elem_octets what, const char *section,
                   const elem_octets *mapped, const elem_octets *found)
{
    GString *out = check->out;
    const char *kind = mapped == NULL ? "added" : "changed";

    if (check->differences++ == 0) {
        elem_octets names[] = {octets_of_string(check->p1_name),
                               octets_of_string(check->mail_name)};

        print_side(out, "X.400: ", &names[0]);
        print_side(out, "Mail:  ", &names[1]);
    }
    g_string_append_printf(out, "%s: %s", found == NULL ? "missing" : kind, check->place);
    text_abridge(out, what, TEXT_DISPLAY, LONGEST_NAME);
    g_string_append_printf(out, " (%s%s)\n",
                           g_str_has_prefix(section, "RFC") ? "" : "RFC 2156 section ", section);
    print_side(out, "  mapping: ", mapped);
    print_side(out, "  gateway: ", found);
}

void check_leaves_out(gateway_check *check, elem_octets what)
{
    GString *item = g_string_new(", ");

    text_abridge(item, check->left_out->len < LONGEST_LIST ? what : octets_of_string("and more"),
                 TEXT_DISPLAY, LONGEST_NAME);
    /* With a comma after both, no name is found in the start of a longer one. */
    g_string_append_c(check->left_out, ',');

    bool is_new = strstr(check->left_out->str, g_string_append_c(item, ',')->str) == NULL;

    g_string_truncate(check->left_out, check->left_out->len - 1);
    if (is_new)
        g_string_append_len(check->left_out, item->str, (gssize)item->len - 1);
    buffer_free(item);
}
