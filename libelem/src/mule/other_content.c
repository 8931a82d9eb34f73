#include "mule/other_content.h"

#include "base/lines.h"
#include "mule/fields.h"

enum {
    MOST_SHOWN = 1 << 12, /* octets. All of them are extracted. */
    LONGEST_CHARACTER = 4
};

/* The start of a text may end inside a character. */
static bool is_text(elem_octets content, bool is_whole)
{
    const char *start = (const char *)content.data;
    const char *end = start;

    for (size_t i = 0; i < content.size; i++) {
        if (content.data[i] < ' ' && !octet_in(content.data[i], "\t\n\f\r"))
            return false;
    }
    return content.size > 0 &&
           (g_utf8_validate_len(start, content.size, &end) ||
            (!is_whole && content.size - (size_t)(end - start) < LONGEST_CHARACTER));
}

void other_content_append_summary(GString *out, elem_octets content, bool is_whole)
{
    bool as_text = is_text(content, is_whole);

    g_string_append(out, as_text ? "Text" : "Content");
    if (is_whole)
        text_append_count(g_string_append(out, " of "), content.size, "octet");
    if (as_text)
        g_string_append_printf(
            out, ": %s", text_quote(octets_at(content, text_line_at(content, 0).content)).text);
}

void other_content_show(elem_decoder *out, elem_octets content, bool is_whole)
{
    span all = {0, content.size};
    span shown = {0, MIN(content.size, MOST_SHOWN)};
    bool as_text = is_text(content, is_whole);

    if (is_whole)
        report_number(out, &mule_other_size, all, content.size);
    report_octets(out, as_text ? &mule_other_text : &mule_other_data, shown,
                  octets_at(content, shown));
    if (is_whole)
        report_value(out, ELEM_EVENT_ITEM, &mule_other_content, all,
                     (elem_value){.octets = content},
                     as_text ? "text/plain" : "application/octet-stream");
}
