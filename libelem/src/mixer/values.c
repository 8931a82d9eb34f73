#include "mixer/values.h"

#include "mail/date.h"
#include "mail/token.h"
#include "mixer/keywords.h"

enum {
    LONGEST_KEYWORD = 40
};

elem_octets scan_clause(scanner *s, char separator)
{
    size_t start = s->position;

    while (!scan_done(s) && s->text.data[s->position] != (uint8_t)separator) {
        size_t end = octet_in(s->text.data[s->position], "\"(")
                         ? token_enclosed_end(s->text, s->position)
                         : 0;

        s->position = MAX(s->position + 1, end);
    }
    return text_trim(octets_at(s->text, span_between(start, s->position++)));
}

/* Matches the next "(digits)". It is empty if there is none. */
static elem_octets scan_bracketed_number(scanner *s)
{
    while ((s->position = octets_find(s->text, s->position, '(')) < s->text.size) {
        size_t start = ++s->position;

        while (scan_any(s, "0123456789" BLANKS))
            continue;

        elem_octets digits = text_trim(octets_at(s->text, span_between(start, s->position)));

        if (scan_any(s, ")") && digits.size > 0)
            return digits;
    }
    return NO_OCTETS;
}

size_t append_dotted_numbers(GString *out, elem_octets text)
{
    scanner s = {text, 0};
    size_t count = 0;
    uint64_t number;

    for (elem_octets digits; (digits = scan_bracketed_number(&s)).size > 0;)
        append_octets(g_string_append(out, count++ > 0 ? "." : ""), digits);
    if (count > 0)
        return count;
    s.position = 0;
    s = (scanner){scan_token(&s, ";"), 0};
    for (elem_octets digits; (digits = scan_between(&s, ".")).size > 0;) {
        if (!text_to_uint(digits, &number))
            return 0;
        append_octets(g_string_append(out, count++ > 0 ? "." : ""), digits);
    }
    return count;
}

int64_t labelled_number(elem_octets text)
{
    GString *digits = g_string_new(NULL);
    uint64_t number = 0;
    bool found =
        append_dotted_numbers(digits, text) == 1 && text_to_uint(octets_of_buffer(digits), &number);

    buffer_free(digits);
    return found && number <= UINT32_MAX ? (int64_t)number : -1;
}

static void squeeze(elem_octets text, char *letters)
{
    scanner s = {text, 0};
    size_t size = 0;

    for (; size < LONGEST_KEYWORD && scan_gap(&s); s.position++) {
        char c = (char)text.data[s.position];

        if (!octet_in((uint8_t)c, "-.;\""))
            letters[size++] = g_ascii_isalnum(c) ? g_ascii_toupper(c) : '?';
    }
    letters[size] = '\0';
}

int loose_keyword(elem_octets value, const char *const *keywords)
{
    char found[LONGEST_KEYWORD + 1];
    char known[LONGEST_KEYWORD + 1];

    squeeze(value, found);
    for (int i = 0; keywords[i] != NULL; i++) {
        squeeze(octets_of_string(keywords[i]), known);
        if (strcmp(found, known) == 0)
            return i;
    }
    return -1;
}

GString *unfolded(elem_octets value)
{
    GString *text = g_string_sized_new(value.size);
    scanner lines = {value, 0};

    for (elem_octets line; (line = scan_between(&lines, "\n")).size > 0;) {
        line = text_trim(line);

        int last = text->len > 0 ? (uint8_t)text->str[text->len - 1] : '/';

        /* An ADMD may be one space. */
        if (last != '/' && (last == '=' || !octets_begin(line, "/")))
            g_string_append_c(text, ' ');
        append_octets(text, line);
    }
    return text;
}

const char *read_text(const reading *r)
{
    header_show_text(r->out, r->rule->field, r->source, r->value);
    return NULL;
}

/* The RFC's own example has quotes inside the quotes. */
const char *read_quoted_text(const reading *r)
{
    size_t end = r->value.size;

    while (end > 1 && r->value.data[end - 1] != '"')
        end--;
    return read_part(r, read_text, r->rule->field,
                     end > 1 && r->value.data[0] == '"'
                         ? octets_at(r->value, span_between(1, end - 1))
                         : r->value);
}

const char *read_date(const reading *r)
{
    scanner s = {r->value, 0};
    elem_time time;

    if (date_read(scan_clause(&s, ';'), &time) == DATE_UNREADABLE || scan_gap(&s))
        return "a date";
    report_time(r->out, r->rule->field, reading_span(r), time);
    return NULL;
}

const char *read_keyword(const reading *r)
{
    int index = loose_keyword(r->value, r->rule->keywords);

    if (index < 0)
        return "one of the keywords that it can have";
    report_keyword(r->out, r->rule->field, reading_span(r),
                   octets_of_string(r->rule->keywords[index]));
    return NULL;
}

const char *read_boolean(const reading *r)
{
    static const char *const truths[] = {"FALSE", "TRUE", NULL};
    int truth = loose_keyword(r->value, truths);

    if (truth < 0)
        return "TRUE or FALSE";
    report_number(r->out, r->rule->field, reading_span(r), (uint64_t)truth);
    return NULL;
}

const char *read_presence(const reading *r)
{
    scanner s = {r->value, 0};

    if (scan_gap(&s))
        return read_boolean(r) != NULL ? "no value" : NULL;
    report_number(r->out, r->rule->field, reading_span(r), true);
    return NULL;
}

const char *read_number(const reading *r)
{
    int64_t number = labelled_number(r->value);

    if (number < 0)
        return "a number";
    report_number(r->out, r->rule->field, reading_span(r), (uint64_t)number);
    return NULL;
}

static const char *read_numbers(const reading *r)
{
    GString *dotted = report_buffer(r->out);

    if (append_dotted_numbers(dotted, r->value) == 0)
        return "a labelled number or an object identifier";
    report_octets(r->out, r->rule->field, reading_span(r), octets_of_buffer(dotted));
    return NULL;
}

const char *read_content_type(const reading *r)
{
    static const char *const bare[] = {"P2", NULL};

    if (read_number(r) == NULL || read_part(r, read_numbers, r->rule->second, r->value) == NULL)
        return NULL;
    if (loose_keyword(r->value, bare) < 0)
        return "P2, a labelled number or an object identifier";
    report_number(r->out, r->rule->field, reading_span(r), 2);
    return NULL;
}

/* Reads each item of a list with commas. */
static const char *read_each(const reading *r, value_reader *read)
{
    scanner s = {r->value, 0};
    const char *expected = NULL;
    bool any = false;

    while (!scan_done(&s)) {
        elem_octets item = scan_clause(&s, ',');
        const char *fault = item.size > 0 ? read_part(r, read, r->rule->field, item) : NULL;

        any |= item.size > 0;
        expected = expected != NULL ? expected : fault;
    }
    return any ? expected : "at least one item";
}

const char *read_extensions(const reading *r)
{
    return read_each(r, read_numbers);
}

int information_type_of(elem_octets text)
{
    static const char *const short_names[] = {"Unknown",    "TLX", "IA5", "G3",
                                              "G4-Class-1", "TTX", NULL};

    return MAX(loose_keyword(text, information_types), loose_keyword(text, short_names));
}

static const char *read_information_type(const reading *r)
{
    int index = information_type_of(r->value);

    if (index < 0)
        return read_numbers(r) != NULL ? "types such as IA5-Text, or object identifiers" : NULL;
    report_keyword(r->out, r->rule->field, reading_span(r),
                   octets_of_string(information_types[index]));
    return NULL;
}

const char *read_information_types(const reading *r)
{
    return read_each(r, read_information_type);
}

static const char *read_language(const reading *r)
{
    scanner s = {r->value, 0};
    elem_octets tag = scan_token(&s, "");

    if (tag.size == 0 || !g_ascii_isalpha(tag.data[0]) || scan_gap(&s))
        return "language tags";
    return read_part(r, read_text, r->rule->field, tag);
}

const char *read_languages(const reading *r)
{
    return read_each(r, read_language);
}

const char *read_message_ids(const reading *r)
{
    scanner s = {r->value, 0};

    do {
        scan_gap(&s);

        size_t start = s.position;

        if (!scan_any(&s, "<") || scan_clause(&s, '>').size == 0 || s.position > s.text.size)
            return "Message-IDs in angle brackets";
        read_part(r, read_text, r->rule->field, octets_at(s.text, span_between(start, s.position)));
        scan_mark(&s, ",");
    } while (scan_gap(&s));
    return NULL;
}
