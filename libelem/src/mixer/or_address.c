#include "mixer/or_address.h"

#include "base/scan.h"
#include "mixer/fields.h"

typedef struct attribute {
    elem_octets key;
    elem_octets value; /* with "$" before each special character */
} attribute;

enum {
    COUNTRY,
    ADMD,
    MAX_KEYS = 6
};

static const struct {
    const elem_field *field;
    const char *keys[MAX_KEYS];
} kinds[] = {
    [COUNTRY] = {&mixer_or_country, {"C"}},
    [ADMD] = {&mixer_or_admd, {"ADMD", "A"}},
    {&mixer_or_prmd, {"PRMD", "P"}},
    {&mixer_or_organization, {"O"}},
    {&mixer_or_unit, {"OU", "OU1", "OU2", "OU3", "OU4"}},
    {&mixer_or_surname, {"S"}},
    {&mixer_or_given, {"G"}},
    {&mixer_or_initials, {"I"}},
    {&mixer_or_generation, {"GQ", "Q"}},
    {&mixer_or_common_name, {"CN"}},
    {&mixer_or_other, {NULL}},
};

enum {
    OTHER = G_N_ELEMENTS(kinds) - 1
};

static elem_octets scan_escaped(scanner *s, const char *stops)
{
    size_t start = s->position;

    while (!scan_done(s) && !octet_in(s->text.data[s->position], stops))
        s->position += s->text.data[s->position] == '$' ? 2 : 1;
    return octets_at(s->text, span_between(start, s->position));
}

/* False at the end, or with `s` left before what is no attribute. */
static bool scan_attribute(scanner *s, attribute *found)
{
    while (scan_any(s, "/; "))
        continue;

    scanner ahead = *s;

    found->key = text_trim(scan_escaped(&ahead, "=/;"));
    if (found->key.size == 0 || !scan_any(&ahead, "="))
        return false;
    found->value = scan_escaped(&ahead, "/;");
    *s = ahead;
    return true;
}

static size_t kind_of(elem_octets key)
{
    size_t kind = 0;

    while (kind < OTHER && text_keyword(key, kinds[kind].keys) < 0)
        kind++;
    return kind;
}

bool or_address_detect(elem_octets text, bool full)
{
    scanner s = {text, 0};
    attribute found;
    bool enough = false;

    while (scan_attribute(&s, &found))
        enough |= !full || kind_of(found.key) <= ADMD;
    return enough && scan_done(&s);
}

static void append_unescaped(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        i += text.data[i] == '$' && i + 1 < text.size;
        g_string_append_c(out, (char)text.data[i]);
    }
}

/* An attribute that stands more often than it may is shown among the others. */
static void show_kind(elem_decoder *out, elem_octets text, span at, size_t shown)
{
    bool seen[G_N_ELEMENTS(kinds)] = {false};
    scanner s = {text, 0};

    for (attribute found; scan_attribute(&s, &found);) {
        size_t kind = kind_of(found.key);
        bool is_extra = seen[kind] && (kinds[kind].field->flags & ELEM_FIELD_REPEATS) == 0;

        seen[kind] = true;
        if ((is_extra ? OTHER : kind) != shown)
            continue;

        GString *value = report_buffer(out);

        if (shown == OTHER) {
            append_unescaped(value, found.key);
            g_string_append_c(value, '=');
        }
        append_unescaped(value, found.value);
        report_octets(out, kinds[shown].field, at, octets_of_buffer(value));
    }
}

void or_address_show(elem_decoder *out, elem_octets text, span at)
{
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        if (wants(out, kinds[kind].field))
            show_kind(out, text, at, kind);
    }
}

void or_address_show_as(elem_decoder *out, const elem_field *field, elem_octets text, span at)
{
    report_open_octets(out, field, at, text);
    if (or_address_detect(text, false))
        or_address_show(out, text, at);
    report_close(out, field, at);
}
