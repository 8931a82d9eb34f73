#include "mail/draft.h"

#include "base/lines.h"
#include "base/scan.h"
#include "mail/date.h"
#include "mail/envelope.h"

#include <inttypes.h>

/* Neither quoted-printable nor base64 can spell "=_". */
#define BOUNDARY_START "=_part_"
#define BOUNDARY BOUNDARY_START "%" PRIu64 "_"

enum {
    FOLD_AT = 78,
    BREAK_AT = 900, /* inside a word, since no line may pass 998 */
    ENCODED_LINE = 72,
    ENCODED_WORD_OCTETS = 39
};

static void append_plain(GString *out, elem_octets word, size_t *line_start)
{
    for (size_t i = 0; i < word.size; i++) {
        if (out->len - *line_start >= BREAK_AT)
            *line_start = g_string_append(out, "\r\n ")->len - 1;
        g_string_append_c(out, g_ascii_isgraph(word.data[i]) ? (char)word.data[i] : '?');
    }
}

void draft_header(GString *out, const char *name, elem_octets value)
{
    size_t line_start = out->len;
    size_t value_start = g_string_append_c(g_string_append(out, name), ':')->len;
    scanner s = {value, 0};

    for (size_t end = 0; !scan_done(&s); end = s.position) {
        elem_octets word = scan_between(&s, BLANKS);
        elem_octets gap = octets_at(value, span_between(end, s.position - word.size));
        size_t spaces = end == 0 || octets_have(gap, '\n') ? 1 : MIN(gap.size, FOLD_AT);

        if (word.size == 0)
            break;
        if (out->len > value_start && out->len - line_start + spaces + word.size > FOLD_AT)
            line_start = g_string_append(out, "\r\n")->len;
        g_string_append_printf(out, "%*s", (int)spaces, "");
        append_plain(out, word, &line_start);
    }
    g_string_append(out, "\r\n");
}

void draft_date_header(GString *out, const char *name, elem_time time)
{
    calendar_time utc = calendar_from_time(time);

    date_append(g_string_append(g_string_append(out, name), ": "), &utc);
    g_string_append(out, "\r\n");
}

static void append_base64(GString *out, elem_octets data)
{
    char *text = g_base64_encode(data.data, data.size);

    g_string_append(out, text);
    g_free(text);
}

void draft_append_text(GString *value, elem_octets text)
{
    if (text_is_ascii(text)) {
        append_octets(value, text);
        return;
    }

    GString *line = buffer_of(text);

    for (size_t i = 0; i < line->len; i++)
        line->str[i] = (char)(g_ascii_iscntrl(line->str[i]) ? ' ' : line->str[i]);
    for (size_t start = 0, end; start < line->len; start = end) {
        for (end = MIN(start + ENCODED_WORD_OCTETS, line->len); (line->str[end] & 0xc0) == 0x80;)
            end++;
        append_base64(g_string_append(value, start > 0 ? " =?UTF-8?B?" : "=?UTF-8?B?"),
                      octets_of(line->str + start, end - start));
        g_string_append(value, "?=");
    }
    buffer_free(line);
}

static void append_quoted(GString *value, elem_octets text)
{
    g_string_append_c(value, '"');
    for (size_t i = 0; i < text.size; i++)
        g_string_append_c(g_string_append(value, octet_in(text.data[i], "\"\\") ? "\\" : ""),
                          g_ascii_isprint(text.data[i]) ? (char)text.data[i] : ' ');
    g_string_append_c(value, '"');
}

void draft_append_phrase(GString *value, elem_octets text)
{
    (text_is_ascii(text) ? append_quoted : draft_append_text)(value, text);
}

void draft_append_word(GString *value, elem_octets text, bool dotted)
{
    bool is_atom = text.size > 0;

    for (size_t i = 0; i < text.size; i++)
        is_atom &= text.data[i] == '.'
                       ? dotted && i > 0 && i + 1 < text.size && text.data[i - 1] != '.'
                       : text.data[i] < 0x80 && is_atom_text(text.data[i]);
    (is_atom ? append_octets : append_quoted)(value, text);
}

static bool is_plain_line(elem_octets line)
{
    for (size_t i = 0; i < line.size; i++) {
        if ((!g_ascii_isprint(line.data[i]) && line.data[i] != '\t') ||
            octets_begin(octets_from(line, i), "=_"))
            return false;
    }
    return line.size <= MAX_MAIL_LINE;
}

static void append_quoted_printable(GString *out, elem_octets line)
{
    for (size_t i = 0, start = out->len; i < line.size; i++) {
        uint8_t c = line.data[i];

        if (out->len - start >= ENCODED_LINE)
            start = g_string_append(out, "=\r\n")->len;
        if ((g_ascii_isgraph(c) && c != '=') || (c == ' ' && i + 1 < line.size))
            g_string_append_c(out, (char)c);
        else
            g_string_append_printf(out, "=%02X", c);
    }
}

static void append_lines(GString *out, elem_octets text, void (*append)(GString *, elem_octets))
{
    for (size_t offset = 0; offset < text.size;) {
        text_line line = text_line_at(text, offset);

        append(out, octets_at(text, line.content));
        g_string_append(out, line.ended ? "\r\n" : "");
        offset = line.next;
    }
}

void draft_lines(GString *out, elem_octets text)
{
    bool plain = true;

    for (size_t offset = 0; plain && offset < text.size; offset = text_line_at(text, offset).next)
        plain = is_plain_line(octets_at(text, text_line_at(text, offset).content));
    g_string_append(out, plain ? "\r\n" : "Content-Transfer-Encoding: quoted-printable\r\n\r\n");
    append_lines(out, text, plain ? append_octets : append_quoted_printable);
}

void draft_text_body(GString *out, elem_octets text, const char *eight_bit_charset)
{
    g_string_append_printf(out, "Content-Type: text/plain; charset=%s\r\n",
                           text_is_ascii(text) ? "US-ASCII" : eight_bit_charset);
    draft_lines(out, text);
}

void draft_octets(GString *out, elem_octets data)
{
    const size_t step = (size_t)ENCODED_LINE / 4 * 3;

    g_string_append(out, "Content-Transfer-Encoding: base64\r\n\r\n");
    for (size_t offset = 0; offset < data.size; offset += step) {
        append_base64(out, octets_at(data, (span){offset, step}));
        g_string_append(out, "\r\n");
    }
}

void draft_attachment(GString *out, const char *file_name, elem_octets data)
{
    g_string_append_printf(out,
                           "Content-Type: application/octet-stream\r\n"
                           "Content-Disposition: attachment; filename=%s\r\n",
                           file_name);
    draft_octets(out, data);
}

bool draft_can_hold(elem_octets entity)
{
    for (size_t offset = 0; offset < entity.size; offset = text_line_at(entity, offset).next) {
        elem_octets line = octets_at(entity, text_line_at(entity, offset).content);

        if (line.size > MAX_MAIL_LINE || octets_have(line, '\0') || octets_have(line, '\r') ||
            octets_begin(line, "--" BOUNDARY_START))
            return false;
    }
    return text_is_ascii(entity);
}

void draft_verbatim(GString *out, elem_octets text)
{
    append_lines(out, text, append_octets);
}

void draft_open_multipart(GString *out, const char *type, uint64_t number)
{
    g_string_append_printf(out, "Content-Type: %s;\r\n boundary=\"" BOUNDARY "\"\r\n", type,
                           number);
}

void draft_next_part(GString *out, uint64_t number)
{
    g_string_append_printf(out, "\r\n--" BOUNDARY "\r\n", number);
}

void draft_close_multipart(GString *out, uint64_t number)
{
    g_string_append_printf(out, "\r\n--" BOUNDARY "--\r\n", number);
}
