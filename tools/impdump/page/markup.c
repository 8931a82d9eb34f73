#include "impdump/page/markup.h"

GString *markup_text(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (octet_in(text.data[i], "<>&\"'"))
            g_string_append_printf(out, "&#%u;", text.data[i]);
        else
            g_string_append_c(out, (char)text.data[i]);
    }
    return out;
}

bool markup_tell(GString *out, const char *element, const json_t *record, const char *phrase)
{
    GString *text = g_string_new(NULL);
    bool told = tell(text, record, phrase);

    if (told) {
        g_string_append_printf(out, "<%s>", element);
        g_string_append_printf(markup_text(out, octets_of_buffer(text)), "</%.*s>\n",
                               (int)strcspn(element, " "), element);
    }
    buffer_free(text);
    return told;
}

void append_plain_time(GString *out, const char *time)
{
    for (; *time != '\0' && *time != '.' && *time != 'Z'; time++)
        g_string_append_c(out, *time == 'T' ? ' ' : *time);
}
