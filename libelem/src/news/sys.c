#include "news/sys.h"

#include "base/lines.h"
#include "base/scan.h"
#include "mail/header.h"
#include "news/fields.h"

#define RESPONDER "Responding-System"

enum {
    SUMMARY_HOST = 80
};

/* The name stands in a header, or on the first line of the body. `lines` is what follows. */
static elem_octets find_responder(elem_octets mail, elem_octets *lines)
{
    elem_octets name = header_find(mail, RESPONDER);

    *lines = header_body(mail);
    if (name.size > 0 || !octets_begin(*lines, RESPONDER ":"))
        return name;

    text_line first = text_line_at(*lines, strlen(RESPONDER ":"));

    name = text_trim(octets_at(*lines, first.content));
    *lines = octets_from(*lines, first.next);
    return name;
}

bool sys_detect(elem_octets mail)
{
    elem_octets lines;

    return find_responder(mail, &lines).size > 0;
}

/* Joins an entry's lines. It goes on after a backslash, and on a line that has no colon. */
static span read_entry(elem_octets lines, size_t *offset, GString *entry)
{
    size_t start = *offset;
    bool goes_on = true;

    g_string_truncate(entry, 0);
    while (*offset < lines.size) {
        text_line line = text_line_at(lines, *offset);
        elem_octets text = text_trim(octets_at(lines, line.content));

        if (!goes_on && (text.size == 0 || text.data[0] == '#' || octets_have(text, ':')))
            break;
        *offset = line.next;
        goes_on = text.size > 0 && text.data[text.size - 1] == '\\';
        append_octets(entry, octets_of(text.data, text.size - goes_on));
        if (entry->len == 0 || entry->str[0] == '#')
            break;
    }
    return span_between(start, *offset);
}

static void show_entry(elem_decoder *out, elem_octets entry, span at)
{
    elem_octets parts[4];
    GString *summary = report_buffer(out);

    for (size_t i = 0, start = 0; i < G_N_ELEMENTS(parts); i++) {
        size_t end = i + 1 < G_N_ELEMENTS(parts) ? octets_find(entry, start, ':') : entry.size;

        parts[i] = octets_at(entry, span_between(start, end));
        start = end + 1;
    }
    text_abridge(summary, parts[0], TEXT_DISPLAY, SUMMARY_HOST);
    report_open(out, &news_sys, at, summary->str);
    report_octets(out, &news_sys_host, at, parts[0]);

    scanner patterns = {parts[1], 0};

    for (elem_octets pattern; (pattern = scan_between(&patterns, BLANKS ",")).size > 0;)
        report_octets(out, &news_sys_pattern, at, pattern);
    if (parts[2].size > 0)
        report_octets(out, &news_sys_flags, at, parts[2]);
    if (parts[3].size > 0)
        report_octets(out, &news_sys_command, at, parts[3]);
    report_close(out, &news_sys, at);
}

void sys_show(elem_decoder *out, elem_octets source, elem_octets mail)
{
    elem_octets lines;
    elem_octets responder = find_responder(mail, &lines);
    GString *text = g_string_new("Reply to sendsys from ");

    header_abridge(text, responder, SUMMARY_HOST);
    report_open(out, &news_protocol, span_of(source, mail), text->str);
    report_string(out, &news_format, NOWHERE, "sendsys reply");
    header_show_text(out, &news_sys_responder, source, responder);
    for (size_t offset = 0; offset < lines.size;) {
        span at = span_of(source, octets_at(lines, read_entry(lines, &offset, text)));

        if (text->str[0] != '#' && octets_have(octets_of_buffer(text), ':'))
            show_entry(out, octets_of_buffer(text), at);
    }
    report_close(out, &news_protocol, span_of(source, mail));
    buffer_free(text);
}
