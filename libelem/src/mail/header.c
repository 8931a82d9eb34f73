#include "mail/header.h"

#include "base/lines.h"
#include "base/scan.h"
#include "mail/encoded_word.h"

enum {
    GROUP_SUMMARY = 120
};

static bool is_space(elem_octets text, size_t offset)
{
    return offset < text.size && (text.data[offset] == ' ' || text.data[offset] == '\t');
}

bool header_next(elem_octets text, size_t *offset, mail_header *header)
{
    text_line line = text_line_at(text, *offset);
    size_t start = *offset;
    size_t name_end = start;

    *offset = line.next;
    if (line.content.length == 0)
        return false;
    while (is_space(text, line.next))
        line = text_line_at(text, line.next);
    *offset = line.next;
    while (name_end < text.size && g_ascii_isgraph(text.data[name_end]) &&
           text.data[name_end] != ':')
        name_end++;

    /* The obsolete syntax allows blanks before the colon. */
    size_t value = name_end;

    while (is_space(text, value))
        value++;
    if (value == text.size || text.data[value++] != ':')
        name_end = value = start;
    while (name_end > start && is_space(text, value))
        value++;
    *header = (mail_header){
        .whole = span_between(start, line.next),
        .name = octets_of(text.data + start, name_end - start),
        .value = octets_of(text.data + value, span_end(line.content) - value),
        .ended = line.ended,
    };
    return true;
}

bool header_begins(elem_octets text)
{
    mail_header header;
    size_t offset = 0;

    return header_next(octets_at(text, text_line_at(text, 0).content), &offset, &header) &&
           header.name.size > 0;
}

/* Moves to the next line that begins with this letter, or else past the empty line, and fails. */
static bool seek_letter(elem_octets text, size_t *offset, int letter)
{
    while (*offset < text.size) {
        if ((text.data[*offset] | ' ') == letter)
            return true;

        text_line line = text_line_at(text, *offset);

        *offset = line.next;
        if (line.content.length == 0)
            break;
    }
    return false;
}

elem_octets header_find(elem_octets text, const char *name)
{
    mail_header header;

    for (size_t offset = 0;
         seek_letter(text, &offset, name[0] | ' ') && header_next(text, &offset, &header);) {
        if (octets_are(header.name, name))
            return text_trim(header.value);
    }
    return NO_OCTETS;
}

elem_octets header_past_first_fold(elem_octets value)
{
    scanner s = {value, 0};

    while (scan_any(&s, BLANKS))
        continue;
    return scan_rest(&s);
}

elem_octets header_body(elem_octets text)
{
    size_t offset = 0;

    seek_letter(text, &offset, -1);
    return octets_from(text, offset);
}

elem_octets header_whole_ones(elem_octets text)
{
    mail_header header = {0};
    size_t offset = 0;

    while (header_next(text, &offset, &header))
        continue;
    return octets_of(text.data, offset > span_end(header.whole) ? offset : header.whole.offset);
}

void header_append_text(GString *out, elem_octets value)
{
    if (!octets_have(value, '\n') && !octets_have(value, '=')) {
        text_append_utf8(out, value);
        return;
    }

    GString *unfolded = g_string_sized_new(value.size);
    scanner lines = {value, 0};

    for (elem_octets line; (line = scan_between(&lines, "\n")).size > 0;) {
        line = text_trim(line);
        text_append_utf8(g_string_append(unfolded, unfolded->len > 0 && line.size > 0 ? " " : ""),
                         line);
    }
    encoded_words_decode(out, octets_of_buffer(unfolded));
    buffer_free(unfolded);
}

void header_abridge(GString *out, elem_octets value, size_t limit)
{
    GString *text = g_string_new(NULL);

    header_append_text(text, value);
    g_strdelimit(text->str, "\t", ' ');
    text_abridge(out, octets_of_buffer(text), TEXT_DISPLAY, limit);
    buffer_free(text);
}

void header_show_text(elem_decoder *out, const elem_field *field, elem_octets source,
                      elem_octets value)
{
    if (value.size == 0 || !wants(out, field))
        return;

    GString *text = report_buffer(out);

    header_append_text(text, value);
    report_octets(out, field, span_of(source, value), octets_of_buffer(text));
}

void header_open_group(elem_decoder *out, const elem_field *group, elem_octets source,
                       elem_octets value)
{
    if (!wants(out, group))
        return;

    GString *summary = report_buffer(out);

    header_abridge(summary, value, GROUP_SUMMARY);
    report_open(out, group, span_of(source, value), summary->str);
}
