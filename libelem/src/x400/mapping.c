#include "x400/mapping.h"

#include "base/scan.h"
#include "mail/date.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"

#include <inttypes.h>

/* Takes `text`. A value that is used twice is faulty once. */
static void add_fault(mapping *m, const elem_field *diagnostic, span at, char *text)
{
    mapping_finding fault = {diagnostic, at, text};
    uint64_t key = hash_octets(hash_number(m->out->seed, at.offset), octets_of_string(text));

    if (hash_set_add(&m->known_faults, key))
        g_array_append_val(m->faults, fault);
    else
        g_free(text);
}

/* A place in either tree, as a place in the P1. */
static span place_of(const mapping *m, const ber_tree *tree, span at)
{
    if (tree != &m->content)
        return at;
    if (m->joined != NULL)
        return ber_span(m->in_p1);
    return (span){span_of(m->p1.data, tree->data).offset + at.offset, at.length};
}

void mapping_fault(mapping *m, const elem_field *diagnostic, ber_value value, const char *format,
                   ...)
{
    va_list arguments;

    va_start(arguments, format);
    add_fault(m, diagnostic, place_of(m, value.tree, ber_span(value)),
              g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static bool is_whole(const ber_tree *tree)
{
    return tree->fault == NULL && !tree->too_deep && !tree->too_large;
}

ber_value mapping_require(mapping *m, ber_value parent, int tag, const char *what)
{
    ber_value member = ber_member(parent, tag);

    /* In a tree that broke off, that fault explains what is missing. */
    if (!ber_present(member) && ber_present(parent) && is_whole(parent.tree))
        mapping_fault(m, &mixer_p1_malformed, parent, "expected %s, found none", what);
    return member;
}

ber_value mapping_read(mapping *m, ber_tree *tree, elem_octets data)
{
    const uint64_t *limits = m->out->limits;
    ber_value root =
        ber_tree_read(tree, data, limits[ELEM_OPTION_MAX_DEPTH], limits[ELEM_OPTION_MAX_SIZE]);
    span at = place_of(m, tree, (span){tree->end, tree->end < data.size});

    if (tree->too_deep || tree->too_large)
        add_fault(m, &mixer_limit, at,
                  g_strdup_printf("the tree of its values exceeds %s",
                                  describe_limit(m->out, tree->too_deep ? ELEM_OPTION_MAX_DEPTH
                                                                        : ELEM_OPTION_MAX_SIZE)
                                      .text));
    else if (tree->fault != NULL && (tree == &m->p1 || is_whole(&m->p1)))
        add_fault(m, &mixer_p1_malformed, at,
                  g_strdup_printf("expected %s, found none", tree->fault));
    else if (tree->fault == NULL && tree->end < data.size)
        add_fault(
            m, &mixer_p1_malformed, at,
            g_strdup_printf("expected the end, found %zu more octets", data.size - tree->end));
    return root;
}

ber_value mapping_read_content(mapping *m, ber_value string)
{
    elem_octets data = ber_content(string);

    if (string.tree == &m->p1)
        m->in_p1 = string;
    if (ber_present(ber_first(string))) {
        GString *joined = ber_append_string(g_string_new(NULL), string);

        buffer_free(m->joined);
        m->joined = joined;
        data = octets_of_buffer(joined);
    }
    ber_tree_clear(&m->content);
    return mapping_read(m, &m->content, data);
}

void put_header(mapping *m, const char *name)
{
    if (m->value->len > 0)
        draft_header(m->mail, name, octets_of_buffer(m->value));
    g_string_truncate(m->value, 0);
}

GString *next_item(const mapping *m)
{
    return g_string_append(m->value, m->value->len > 0 ? ", " : "");
}

void put_string(mapping *m, const char *name, ber_value string)
{
    ber_append_string(m->value, string);
    put_header(m, name);
}

void put_date(mapping *m, const char *name, ber_value time)
{
    if (ber_present(time))
        append_time(m, m->value, time);
    put_header(m, name);
}

const char *mapping_keyword(mapping *m, ber_value number, int64_t first,
                            const char *const *keywords)
{
    int64_t found = ber_number(number, -1);

    for (int64_t i = 0; keywords[i] != NULL; i++) {
        if (first + i == found)
            return keywords[i];
    }
    if (ber_present(number))
        mapping_fault(m, &mixer_p1_malformed, number,
                      "expected a value of its enumeration, found %" PRId64, found);
    return NULL;
}

void put_keyword(mapping *m, const char *name, ber_value number, int64_t first,
                 const char *const *keywords)
{
    const char *keyword = mapping_keyword(m, number, first, keywords);

    if (keyword != NULL)
        draft_string_header(m->mail, name, keyword);
}

/* X.402 puts a UTCTime's year between 1980 and 2079. */
static bool scan_utc_time(scanner *s, calendar_time *local)
{
    uint32_t offset = 0;
    elem_time unused;

    if (!scan_digits(s, 2, 2, &local->year) || !scan_digits(s, 2, 2, &local->month) ||
        !scan_digits(s, 2, 2, &local->day) || !scan_digits(s, 2, 2, &local->hour) ||
        !scan_digits(s, 2, 2, &local->minute))
        return false;
    if (!scan_digits(s, 2, 2, &local->second))
        local->second = 0;
    local->year += local->year < 80 ? 2000 : 1900;

    char sign = scan_any(s, "Z+-");

    if (sign == '\0' || (sign != 'Z' && !scan_digits(s, 4, 4, &offset)) || offset % 100 > 59 ||
        offset >= 2400)
        return false;
    local->zone = (sign == '-' ? -1 : 1) * (int32_t)(offset / 100 * 60 + offset % 100);
    return scan_done(s) && local->second < 60 && calendar_to_time(local, &unused);
}

static bool read_time(ber_value time, calendar_time *local)
{
    GString *text = ber_append_string(g_string_new(NULL), time);
    bool sound = scan_utc_time(&(scanner){octets_of_buffer(text), 0}, local);

    buffer_free(text);
    return sound;
}

bool append_sound_time(GString *out, ber_value time)
{
    calendar_time local = {0};
    bool sound = read_time(time, &local);

    if (sound)
        date_append(out, &local);
    return sound;
}

int64_t seconds_of_time(ber_value time)
{
    calendar_time local = {0};
    elem_time found;

    return read_time(time, &local) && calendar_to_time(&local, &found) ? found.seconds : 0;
}

void append_time(mapping *m, GString *out, ber_value time)
{
    if (append_sound_time(out, time))
        return;

    GString *text = ber_append_string(g_string_new(NULL), time);
    calendar_time now = calendar_from_time(m->now);

    if (ber_present(time))
        mapping_fault(m, &mixer_p1_malformed, time, "expected a UTCTime, found %s",
                      text_quote(octets_of_buffer(text)).text);
    date_append(out, &now);
    buffer_free(text);
}

void append_oid(GString *out, ber_value oid)
{
    GString *dotted = g_string_new(NULL);
    bool sound = ber_append_oid(dotted, ber_content(oid));
    scanner s = {sound ? octets_of_buffer(dotted) : octets_of_string("0.0"), 0};

    for (elem_octets arc; (arc = scan_between(&s, ".")).size > 0;) {
        append_octets(g_string_append_c(out, '('), arc);
        g_string_append(out, scan_done(&s) ? ")" : ") ");
    }
    buffer_free(dotted);
}

void append_labelled(GString *out, const char *label, int64_t number)
{
    g_string_append_printf(out, "%s%s(%" PRId64 ")", label != NULL ? label : "",
                           label != NULL ? " " : "", CLAMP(number, 0, (int64_t)UINT32_MAX));
}

void append_information_types(GString *out, ber_value types)
{
    size_t start = out->len;

    for (unsigned bit = 0; information_types[bit] != NULL; bit++) {
        if (ber_bit(ber_member(types, TAG(0)), bit))
            g_string_append(g_string_append(out, out->len > start ? ", " : ""),
                            information_types[bit]);
    }
    BER_EACH (oid, ber_member(types, TAG(4)))
        append_oid(g_string_append(out, out->len > start ? ", " : ""), oid);
}

void append_content_type(GString *out, ber_value envelope)
{
    int64_t number = ber_number(ber_member(envelope, TAG_CONTENT_TYPE), -1);

    if (number >= 0)
        append_labelled(out, elem_field_value_name(&mixer_content_type, (uint64_t)number), number);
    else if (ber_present(ber_member(envelope, BER_OID)))
        append_oid(out, ber_member(envelope, BER_OID));
}

GString *append_teletex(GString *out, ber_value string)
{
    GString *raw = ber_append_string(g_string_new(NULL), string);
    gsize size = 0;
    char *utf8 =
        !text_is_ascii(octets_of_buffer(raw))
            ? g_convert(raw->str, (gssize)raw->len, "UTF-8", "T.61-8BIT", NULL, &size, NULL)
            : NULL;

    text_append_utf8(out, utf8 != NULL ? octets_of(utf8, size) : octets_of_buffer(raw));
    g_free(utf8);
    buffer_free(raw);
    return out;
}
