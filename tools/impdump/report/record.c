#include "impdump/report/record.h"

#include "lib/cli/terminal.h"

const json_t *member_at(const json_t *object, elem_octets path)
{
    for (size_t offset = 0, end; offset < path.size; offset = end + 1) {
        end = octets_find(path, offset, '.');
        object = json_object_getn(object, (const char *)path.data + offset, end - offset);
    }
    return object;
}

bool record_has_failed(const json_t *record)
{
    const char *type = member_text(record, "type");

    if (strcmp(type, "transaction") == 0)
        return strcmp(member_text(record, "outcome"), "success") != 0;
    return member_is_true(record, "failed") || strcmp(type, "late_bounce") == 0;
}

const json_t *transaction_route(const json_t *transaction)
{
    const json_t *trace = member_at(transaction, octets_of_string("request.trace"));
    const json_t *trail = member_at(transaction, octets_of_string("reply.trail"));

    return json_array_size(trail) > json_array_size(trace) ? trail : trace;
}

static void append_scalar(GString *out, const json_t *value)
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

void append_json_value(GString *out, const json_t *value)
{
    if (!json_is_array(value))
        append_scalar(out, value);
    for (size_t i = 0; i < json_array_size(value); i++)
        append_scalar(g_string_append(out, i > 0 ? ", " : ""), json_array_get(value, i));
}

static const json_t *value_in(const json_t *record, const char *brace)
{
    return member_at(record, octets_of(brace + 1, (size_t)(strchr(brace, '}') - brace - 1)));
}

bool tell(GString *out, const json_t *record, const char *phrase)
{
    size_t start = out->len;

    for (const char *brace; (brace = strchr(phrase, '{')) != NULL;
         phrase = strchr(brace, '}') + 1) {
        const json_t *value = value_in(record, brace);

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
    const char *brace = strchr(phrase, '{');

    /* Most lines are absent from most records. */
    if (brace != NULL && value_in(record, brace) == NULL)
        return false;

    size_t start = out->len;
    bool told = tell(begin_line(out, label), record, phrase);

    g_string_truncate(out, told ? out->len : start);
    return told;
}
