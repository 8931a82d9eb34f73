#include "mail/envelope.h"

#include "base/scan.h"
#include "mail/header.h"
#include "mail/mail.h"

enum {
    SUMMARY_RECIPIENTS = 3,
    SUMMARY_ADDRESS = 80
};

/* Where the empty line is missing, the first header is what ends the envelope. */
static bool is_header(elem_octets line)
{
    return line.data[0] != '<' && header_begins(line);
}

envelope envelope_find(elem_octets payload, bool whole)
{
    envelope found = {0};

    while (found.end < payload.size) {
        text_line line = text_line_at(payload, found.end);

        if (!line.ended && !whole) {
            found.content = payload.size;
            return found;
        }
        if (line.content.length == 0) {
            found.closed = true;
            found.content = line.next;
            return found;
        }
        if (is_header(octets_at(payload, line.content)))
            break;
        found.lines++;
        found.end = line.next;
    }
    found.content = found.end;
    return found;
}

bool envelope_next_parameter(elem_octets line, size_t *offset, envelope_parameter *parameter)
{
    scanner s = {line, *offset};

    while (scan_any(&s, " \t"))
        continue;
    if (scan_done(&s))
        return false;
    *offset = octets_find(line, s.position, ' ');
    parameter->at = span_between(s.position, *offset);

    elem_octets text = octets_at(line, parameter->at);
    size_t equals = octets_find(text, 0, '=');

    parameter->keyword = octets_of(text.data, equals);
    parameter->has_value = equals < text.size;
    parameter->value = octets_from(text, equals + 1);
    return true;
}

elem_octets envelope_line_value(elem_octets payload, const char *keyword)
{
    elem_octets line = octets_at(payload, text_line_at(payload, 0).content);
    envelope_parameter parameter;

    for (size_t offset = path_read(line).end; envelope_next_parameter(line, &offset, &parameter);) {
        if (octets_are(parameter.keyword, keyword))
            return parameter.value;
    }
    return NO_OCTETS;
}

void envelope_append_address(GString *out, elem_octets line)
{
    elem_octets mailbox = envelope_mailbox(line);

    if (mailbox.size == 0)
        g_string_append(out, "<>");
    text_abridge(out, mailbox, TEXT_DISPLAY, SUMMARY_ADDRESS);
}

void envelope_append_summary(GString *out, elem_octets payload, bool whole)
{
    envelope found = envelope_find(payload, whole);
    elem_octets mail = octets_from(payload, found.content);
    size_t offset = 0;

    for (size_t i = 0; i < MIN(found.lines, 1 + SUMMARY_RECIPIENTS); i++) {
        text_line line = text_line_at(payload, offset);

        if (i > 0)
            g_string_append(out, i == 1 ? " to " : ", ");
        envelope_append_address(out, octets_at(payload, line.content));
        offset = line.next;
    }
    if (found.lines > 1 + SUMMARY_RECIPIENTS)
        g_string_append_printf(out, " and %zu more", found.lines - 1 - SUMMARY_RECIPIENTS);
    if (found.lines == 0)
        g_string_append(out, "no envelope");
    if (header_find(mail, "Subject").size > 0)
        mail_append_subject(g_string_append(out, ": "), mail);
}
