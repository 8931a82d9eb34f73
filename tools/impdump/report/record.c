#include "impdump/report/record.h"

#include "lib/cli/terminal.h"

void append_json_value(GString *out, const json_t *value)
{
    if (json_is_integer(value))
        text_append_int(out, json_integer_value(value));
    else if (json_is_real(value))
        g_string_append_printf(out, "%.3f", json_real_value(value));
    else if (json_string_length(value) == 0)
        g_string_append(out, "<>");
    else
        text_escape(out, octets_of_string(json_string_value(value)), TEXT_DISPLAY);
}

bool tell(GString *out, const json_t *record, const char *phrase)
{
    size_t start = out->len;

    for (const char *brace; (brace = strchr(phrase, '{')) != NULL;
         phrase = strchr(brace, '}') + 1) {
        const json_t *value = json_object_getn(record, brace + 1, strcspn(brace + 1, "}"));

        if (value == NULL) {
            g_string_truncate(out, start);
            return false;
        }
        append_json_value(g_string_append_len(out, phrase, brace - phrase), value);
    }
    g_string_append(out, phrase);
    return true;
}

GString *begin_line(GString *out, const char *label)
{
    size_t start = g_string_append_c(out, '\n')->len;

    pad_to(g_string_append(g_string_append(out, "  "), label), start, LABEL_WIDTH);
    return out;
}

bool tell_line(GString *out, const json_t *record, const char *label, const char *phrase)
{
    size_t start = out->len;
    bool told = tell(begin_line(out, label), record, phrase);

    g_string_truncate(out, told ? out->len : start);
    return told;
}
