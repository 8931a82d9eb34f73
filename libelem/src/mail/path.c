#include "mail/path.h"

#include "base/scan.h"

/* RFC 1035 section 2.3.4, and RFC 5321 section 4.5.3.1.2. */
enum {
    MAX_LABEL = 63,
    MAX_DOMAIN = 255
};

bool is_atom_text(uint8_t c)
{
    return g_ascii_isalnum(c) || c >= 0x80 || (c != 0 && strchr("!#$%&'*+-/=?^_`{|}~", c) != NULL);
}

static bool is_label_text(uint8_t c)
{
    return g_ascii_isalnum(c) || c >= 0x80 || c == '-';
}

static bool is_literal_text(uint8_t c)
{
    return g_ascii_isgraph(c) && c != '[' && c != ']' && c != '\\';
}

static bool scan_run(scanner *s, bool (*belongs)(uint8_t))
{
    size_t start = s->position;

    while (!scan_done(s) && belongs(s->text.data[s->position]))
        s->position++;
    return s->position > start;
}

/* These stop at the fault if they fail. */
static bool scan_dotted(scanner *s, bool (*belongs)(uint8_t))
{
    do {
        if (!scan_run(s, belongs))
            return false;
    } while (scan_any(s, "."));
    return true;
}

static bool scan_local_part(scanner *s)
{
    if (!scan_any(s, "\""))
        return scan_dotted(s, is_atom_text);
    while (!scan_any(s, "\"")) {
        scan_any(s, "\\");
        if (scan_done(s) || g_ascii_iscntrl(s->text.data[s->position]))
            return false;
        s->position++;
    }
    return true;
}

/* Each flaw_in function returns what was expected, or NULL. */

static const char *flaw_in_name(elem_octets name)
{
    scanner s = {name, 0};

    while (!scan_done(&s)) {
        elem_octets label = scan_between(&s, ".");

        if (label.data[0] == '-' || label.data[label.size - 1] == '-')
            return "a domain whose labels begin and end with a letter or digit";
        /* A label in UTF-8 is measured in its ASCII form, which is not worked out here. */
        if (label.size > MAX_LABEL && text_is_ascii(label))
            return "a domain with labels of at most 63 octets";
    }
    return name.size > MAX_DOMAIN ? "a domain of at most 255 octets" : NULL;
}

static bool is_ipv4_address(elem_octets text)
{
    scanner s = {text, 0};
    size_t count = 0;
    uint32_t number;

    do {
        if (!scan_digits(&s, 1, 3, &number) || number > UINT8_MAX)
            return false;
    } while (++count < 4 && scan_any(&s, "."));
    return count == 4 && scan_done(&s);
}

static bool is_ipv6_address(elem_octets text)
{
    char *copy = string_of(text);
    bool sound =
        octets_have(text, ':') && !octets_have(text, '%') && g_hostname_is_ip_address(copy);

    g_free(copy);
    return sound;
}

/* RFC 5321 section 4.1.3. `text` is what the brackets hold. */
static const char *flaw_in_literal(elem_octets text)
{
    scanner s = {text, 0};

    if (!octets_have(text, ':'))
        return is_ipv4_address(text) ? NULL : "four numbers from 0 to 255 in the address literal";
    if (octets_begin(text, "IPv6:"))
        return is_ipv6_address(octets_from(text, strlen("IPv6:"))) ? NULL : "an IPv6 address";
    if (scan_run(&s, is_label_text) && text.data[s.position - 1] != '-' && scan_any(&s, ":") &&
        !scan_done(&s))
        return NULL;
    return "a tag such as \"IPv6:\", and then the address";
}

static bool scan_domain(scanner *s, mail_path *path, bool in_route)
{
    size_t start = s->position;
    bool is_literal = scan_any(s, "[");

    if (is_literal ? !scan_run(s, is_literal_text) || !scan_any(s, "]")
                   : !scan_dotted(s, is_label_text))
        return false;
    if (path->flaw != NULL)
        return true;
    path->flawed = span_between(start, s->position);
    if (!is_literal)
        path->flaw = flaw_in_name(octets_at(s->text, path->flawed));
    else if (in_route)
        path->flaw = "a name in the source route";
    else
        path->flaw = flaw_in_literal(octets_at(s->text, span_between(start + 1, s->position - 1)));
    return true;
}

/* Returns what was expected, or NULL. */
static const char *scan_path(scanner *s, mail_path *path)
{
    if (!scan_any(s, "<"))
        return "\"<\"";
    if (octets_begin(octets_from(s->text, s->position), "@")) {
        do {
            if (!scan_any(s, "@") || !scan_domain(s, path, true))
                return "a domain in the source route";
        } while (scan_any(s, ","));
        if (!scan_any(s, ":"))
            return "\":\" after the source route";
        path->route = span_between(1, s->position - 1);
    }
    path->mailbox.offset = s->position;

    elem_octets rest = octets_from(s->text, s->position);

    if (path->route.length == 0 && octets_begin(rest, "Postmaster>")) {
        s->position += strlen("Postmaster");
    } else if (path->route.length > 0 || !octets_begin(rest, ">")) {
        if (!scan_local_part(s))
            return "a local part";
        if (!scan_any(s, "@"))
            return "\"@\"";
        if (!scan_domain(s, path, false))
            return "a domain or an address literal";
    }
    path->mailbox.length = s->position - path->mailbox.offset;
    return scan_any(s, ">") ? NULL : "\">\"";
}

mail_path path_read(elem_octets line)
{
    scanner s = {line, 0};
    mail_path path = {0};

    path.fault = scan_path(&s, &path);
    path.end = s.position;
    if (path.fault == NULL) {
        const char *bad;

        if (!g_utf8_validate_len((const char *)line.data, path.end, &bad)) {
            path.fault = "ASCII or UTF-8";
            path.fault_offset = (size_t)(bad - (const char *)line.data);
        }
        return path;
    }
    path.fault_offset = s.position;

    /* Take all up to the closing bracket or, without one, up to the parameters. */
    size_t start = s.position == 0 ? 0 : MAX(path.mailbox.offset, 1);
    size_t close = start > 0 ? octets_find(line, start, '>') : line.size;

    close = close < s.position ? octets_find(line, s.position, '>') : close;
    path.mailbox = span_between(start, close < line.size ? close : octets_find(line, start, ' '));
    path.end = span_end(path.mailbox) + (close < line.size);
    return path;
}

bool xtext_decode(GString *out, elem_octets text)
{
    bool sound = true;

    for (size_t i = 0; i < text.size; i++) {
        int octet = text.data[i] == '+' ? text_hex_pair(text, i + 1) : -1;

        if (octet >= 0)
            i += 2;
        else
            sound &= text.data[i] != '+' && text.data[i] != '=';
        g_string_append_c(out, (char)(octet >= 0 ? octet : text.data[i]));
    }
    return sound;
}

static bool is_upper_hex(uint8_t c)
{
    return g_ascii_isxdigit(c) && !g_ascii_islower(c);
}

bool is_xtext(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isgraph(text.data[i]) || text.data[i] == '=')
            return false;
        if (text.data[i] == '+' && (text.size - i < 3 || !is_upper_hex(text.data[i + 1]) ||
                                    !is_upper_hex(text.data[i + 2])))
            return false;
    }
    return true;
}

void xtext_encode(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (g_ascii_isgraph(text.data[i]) && !octet_in(text.data[i], "+="))
            g_string_append_c(out, (char)text.data[i]);
        else
            g_string_append_printf(out, "+%02X", text.data[i]);
    }
}

bool is_domain(elem_octets text)
{
    scanner s = {text, 0};

    return scan_dotted(&s, is_label_text) && scan_done(&s) && text_is_ascii(text) &&
           flaw_in_name(text) == NULL;
}
