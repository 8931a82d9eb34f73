#include "mixer/std_or.h"

#include "mixer/personal_name.h"
#include "mixer/printable.h"
#include "mixer/psap.h"
#include "mixer/values.h"

enum {
    FIRST_TERMINAL_TYPE = 3,
    LAST_TERMINAL_TYPE = 256,
    MOST_ORDERED = 6,
    MOST_PAIRS = 64 /* more than any address has */
};

static const char *const terminal_types[] = {"tlx", "ttx", "g3fax", "g4fax", "ia5", "vtx", NULL};

void std_or_append_terminal_type(GString *out, int64_t number)
{
    uint64_t index = (uint64_t)number - FIRST_TERMINAL_TYPE;

    g_string_append_printf(out, "%s(%" G_GINT64_FORMAT ")",
                           index < G_N_ELEMENTS(terminal_types) - 1 ? terminal_types[index] : "",
                           number);
}

/* Reads text in which "{165}" is an octet. */
static bool read_teletex(GString *out, elem_octets text, bool with_lines)
{
    for (scanner s = {text, 0}; !scan_done(&s);) {
        uint8_t c = text.data[s.position++];
        uint32_t octet;

        if (c != '{' && !is_printable_char(c) && !(c == '|' && with_lines))
            return false;
        if (c != '{') {
            g_string_append_c(out, (char)c);
            continue;
        }
        do {
            if (!scan_digits(&s, 3, 3, &octet) || octet > UINT8_MAX)
                return false;
            g_string_append_c(out, (char)octet);
        } while (!scan_any(&s, "}"));
    }
    return true;
}

static bool is_made_of(const GString *text, bool numeric, bool with_lines)
{
    for (size_t i = 0; i < text->len; i++) {
        uint8_t c = (uint8_t)text->str[i];

        if (numeric ? !octet_in(c, "0123456789 ")
                    : !is_printable_char(c) && !(c == '|' && with_lines))
            return false;
    }
    return true;
}

static const char *read_terminal_type(or_attribute *attribute, elem_octets value)
{
    int named = text_keyword(value, terminal_types);
    int64_t number = named >= 0 ? named + FIRST_TERMINAL_TYPE : labelled_number(value);

    std_or_append_terminal_type(attribute->printable, number);
    return number >= 0 && number <= LAST_TERMINAL_TYPE ? NULL : "a terminal type such as g3fax(5)";
}

const char *std_or_read_value(or_attribute *attribute, elem_octets value)
{
    or_encoding encoding = or_keys[attribute->key].encoding;
    bool with_lines = encoding == ENCODING_LINES;
    size_t star =
        encoding == ENCODING_EITHER || with_lines ? octets_find(value, 0, '*') : value.size;

    attribute->printable = g_string_new(NULL);
    if (encoding == ENCODING_INTEGER)
        return read_terminal_type(attribute, value);
    if (encoding == ENCODING_PSAP) {
        GString *ber = g_string_new(NULL);
        bool sound = psap_put(ber, octets_of_buffer(buffer_set(attribute->printable, value)));

        buffer_free(ber);
        return sound ? NULL : "a presentation address in hexadecimal";
    }
    if (!read_teletex(attribute->printable, octets_of(value.data, star), with_lines) ||
        !is_made_of(attribute->printable, encoding == ENCODING_NUMERIC, with_lines))
        return encoding == ENCODING_NUMERIC ? "digits"
                                            : "letters, digits and '()+,-./:=? in a value";
    if (star == value.size)
        return NULL;
    if (star == 0)
        g_clear_pointer(&attribute->printable, buffer_free);
    attribute->teletex = g_string_new(NULL);
    return read_teletex(attribute->teletex, octets_from(value, star + 1), false)
               ? NULL
               : "teletex such as a{165}b after \"*\"";
}

/* The attributes as they stand in the text, with the number of each key such as OU2, or else 0. */
typedef struct pairs {
    or_address *attributes;
    uint8_t numbers[MOST_PAIRS + 2];
} pairs;

/* Returns the key, and sets the number that follows its name. */
static or_key read_name(elem_octets name, uint8_t *number)
{
    or_key key = or_key_named(name);
    unsigned last = name.size > 1 ? name.data[name.size - 1] - (unsigned)'0' : 0;

    if (key != OR_KEYS || last < 1 || last > MOST_ORDERED)
        return key;
    key = or_key_named(octets_of(name.data, name.size - 1));
    *number = (uint8_t)last;
    return key == OR_PD_ADDRESS || ((key == OR_OU || key == OR_DD) && last <= OR_MOST_REPEATS)
               ? key
               : OR_KEYS;
}

static const char *read_pair(pairs *read, elem_octets name, elem_octets value)
{
    uint8_t *number = &read->numbers[read->attributes->len];
    size_t mark = MIN(octets_find(name, 0, '.'), octets_find(name, 0, ':'));
    bool is_rfc822 = octets_are(name, "RFC-822");
    bool is_defined = is_rfc822 || read_name(octets_of(name.data, mark), number) == OR_DD;
    or_key key = is_defined ? OR_DD : read_name(name, number);
    elem_octets type = is_rfc822 ? name : octets_from(name, mark + 1);

    if (octets_are(name, "PN"))
        return personal_name_read(read->attributes, value) ? NULL : "a name such as Joe.Q.Public";
    if (key == OR_KEYS || (is_defined && type.size == 0))
        return "the key of an attribute, such as S, O, PRMD or DD.type";

    or_attribute *attribute = or_add(read->attributes, key);

    if (is_defined) {
        attribute->type = g_string_new(NULL);
        if (!read_teletex(attribute->type, type, false) ||
            !is_made_of(attribute->type, false, false))
            return "a printable type after DD";
    }
    return std_or_read_value(attribute, value);
}

/* Reads up to one of `stops` that has no "$" before it. */
static elem_octets scan_unescaped(scanner *s, const char *stops, GString *out)
{
    g_string_truncate(out, 0);
    while (!scan_done(s) && !octet_in(s->text.data[s->position], stops)) {
        s->position += s->text.data[s->position] == '$' && s->position + 1 < s->text.size;
        g_string_append_c(out, (char)s->text.data[s->position++]);
    }
    return octets_of_buffer(out);
}

static const char *read_pairs(pairs *read, elem_octets text, elem_octets *found)
{
    GString *name = g_string_new(NULL);
    GString *value = g_string_new(NULL);
    scanner s = {text, 0};
    const char *expected = NULL;

    scan_any(&s, "/;");
    do {
        size_t start = s.position;

        scan_unescaped(&s, "=/;", name);

        bool has_value = scan_any(&s, "=");

        scan_unescaped(&s, "=/;", value);
        *found = text_trim(octets_at(text, span_between(start, s.position)));
        if (!has_value || (!scan_any(&s, "/;") && !scan_done(&s)))
            expected = "KEY=value, with \"$\" before any \"/\" or \"=\" in it";
        else if (read->attributes->len >= MOST_PAIRS)
            expected = "fewer attributes";
        else
            expected = read_pair(read, text_trim(octets_of_buffer(name)), octets_of_buffer(value));
    } while (expected == NULL && text_trim(scan_rest(&s)).size > 0);
    buffer_free(value);
    buffer_free(name);
    return expected;
}

/* Numbered lines of a postal address are one attribute. */
static bool add_numbered(or_address *address, const or_attribute *attribute)
{
    or_attribute *lines =
        attribute->key == OR_PD_ADDRESS ? or_find(address, OR_PD_ADDRESS, 0) : NULL;

    if (lines == NULL)
        or_add_copy(address, attribute);
    else if (lines->teletex == NULL && attribute->teletex == NULL)
        g_string_append_printf(lines->printable, "|%s", attribute->printable->str);
    else
        return false;
    return true;
}

/* Section 4.3.3: the most significant stands on the right, unless the keys have numbers. */
static bool put_in_order(or_address *address, const pairs *read)
{
    unsigned used[OR_KEYS] = {0};

    for (unsigned number = 0; number <= MOST_ORDERED; number++) {
        for (guint i = read->attributes->len; i-- > 0;) {
            const or_attribute *attribute = &g_array_index(read->attributes, or_attribute, i);

            if (read->numbers[i] != number)
                continue;
            if (number == 0)
                or_add_copy(address, attribute);
            else if ((used[attribute->key] & (1U | 1U << number)) != 0 ||
                     !add_numbered(address, attribute))
                return false;
            used[attribute->key] |= 1U << number;
        }
    }
    return true;
}

or_address *std_or_read(elem_octets text, const char **expected, elem_octets *found)
{
    pairs read = {or_address_new(), {0}};
    or_address *address = or_address_new();
    elem_octets where = text;
    const char *fault = read_pairs(&read, text, &where);

    if (fault == NULL && !put_in_order(address, &read)) {
        fault = "keys such as OU that all have numbers of their own, or none";
        where = text;
    }
    or_address_free(read.attributes);
    if (fault == NULL) {
        if (or_find(address, OR_C, 0) != NULL && or_find(address, OR_ADMD, 0) == NULL)
            or_add_printable(address, OR_ADMD, octets_of_string(" "));
        or_simplify(address);
        return address;
    }
    if (expected != NULL) {
        *expected = fault;
        *found = where;
    }
    or_address_free(address);
    return NULL;
}

static bool is_balanced(const GString *text)
{
    int64_t depth = 0;

    for (size_t i = 0; i < text->len && depth >= 0; i++)
        depth += (text->str[i] == '(') - (text->str[i] == ')');
    return depth == 0;
}

static void append_escaped(GString *out, const GString *text, std_or_place where, const char *also)
{
    bool hides_brackets = where == STD_OR_BARE && !is_balanced(text);

    for (size_t i = 0; i < text->len; i++) {
        uint8_t c = (uint8_t)text->str[i];

        if (octet_in(c, "/="))
            g_string_append_c(g_string_append_c(out, '$'), (char)c);
        else if ((is_printable_char(c) && !(hides_brackets && octet_in(c, "()"))) ||
                 octet_in(c, also))
            g_string_append_c(out, (char)c);
        else
            g_string_append_printf(out, "{%03u}", c);
    }
}

static void append_attribute(GString *out, const or_attribute *attribute, std_or_place where)
{
    or_encoding encoding = or_keys[attribute->key].encoding;

    if (attribute->type == NULL)
        g_string_append(out, or_keys[attribute->key].names[0]);
    else if (octets_are(octets_of_buffer(attribute->type), "RFC-822"))
        g_string_append(out, "RFC-822");
    else
        append_escaped(g_string_append(out, "DD."), attribute->type, where, "");
    g_string_append_c(out, '=');
    if (attribute->printable != NULL)
        append_escaped(out, attribute->printable, where,
                       encoding == ENCODING_LINES ? "|" : (encoding == ENCODING_PSAP ? "_" : ""));
    if (attribute->teletex != NULL)
        append_escaped(g_string_append_c(out, '*'), attribute->teletex, where, "");
    g_string_append_c(out, '/');
}

void std_or_append(GString *out, const or_address *address, std_or_place where)
{
    g_string_append(out, address->len > 0 ? "/" : "/ADMD=/");
    for (int key = OR_KEYS - 1; key >= 0; key--) {
        for (guint i = address->len; i-- > 0;) {
            const or_attribute *attribute = &g_array_index(address, or_attribute, i);

            if ((int)attribute->key == key)
                append_attribute(out, attribute, where);
        }
    }
}
