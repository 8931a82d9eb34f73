#include "mail/path.h"

#include "base/scan.h"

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

static bool scan_domain(scanner *s)
{
    if (scan_any(s, "["))
        return scan_run(s, is_literal_text) && scan_any(s, "]");
    return scan_dotted(s, is_label_text);
}

/* Returns what was expected, or NULL. */
static const char *scan_path(scanner *s, mail_path *path)
{
    if (!scan_any(s, "<"))
        return "\"<\"";
    if (octets_begin(octets_from(s->text, s->position), "@")) {
        do {
            if (!scan_any(s, "@") || !scan_domain(s))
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
        if (!scan_domain(s))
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

    return scan_dotted(&s, is_label_text) && scan_done(&s) && text_is_ascii(text);
}
