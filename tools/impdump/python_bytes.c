/* The Python Language Reference, "String and Bytes literals". */
#include "impdump/python_bytes.h"

#include "base/text.h"

typedef struct source_text {
    const char *text;
    size_t offset;
    size_t brackets; /* that are open */
    GString *out;
    mistake *found;
} source_text;

static const char *here(const source_text *s)
{
    return s->text + s->offset;
}

static bool take(source_text *s, const char *word)
{
    bool there = strncmp(here(s), word, strlen(word)) == 0;

    s->offset += there ? strlen(word) : 0;
    return there;
}

static bool expected(const source_text *s, const char *what)
{
    size_t rest = strcspn(here(s), "\n");

    return mistake_at(s->found, s->offset, "expected %s, found %s", what,
                      rest > 0 ? text_quote(octets_of(here(s), MIN(rest, 8))).text
                               : "the end of the line");
}

static void skip_space(source_text *s)
{
    do {
        s->offset += strspn(here(s), " \t\n\f");
        if (*here(s) == '#')
            s->offset += strcspn(here(s), "\n");
    } while (take(s, "\n") || take(s, "\\\n") || take(s, "\xc2\xa0"));
}

/* Passes over "name =". */
static void skip_assignment(source_text *s)
{
    skip_space(s);

    source_text named = *s;

    while (g_ascii_isalnum(*here(&named)) || *here(&named) == '_')
        named.offset++;
    skip_space(&named);
    if (take(&named, "="))
        *s = named;
}

static void skip_opening(source_text *s)
{
    for (skip_space(s); take(s, "(") || take(s, "bytearray(") || take(s, "bytes("); skip_space(s))
        s->brackets++;
}

/* The length of the letters before a literal's quote: 1, 2 if it is raw, or 0 if there is none. */
static size_t prefix_length(const source_text *s)
{
    static const char *const prefixes[] = {"b", "br", "rb", NULL};
    size_t length = strspn(here(s), "bBrR");

    return octet_in((uint8_t)here(s)[length], "'\"") &&
                   text_keyword(octets_of(here(s), length), prefixes) >= 0
               ? length
               : 0;
}

static bool read_octal(source_text *s)
{
    size_t backslash = s->offset - 1;
    unsigned value = 0;

    while (s->offset <= backslash + 3 && octet_in((uint8_t)*here(s), "01234567"))
        value = value * 8 + (unsigned)(s->text[s->offset++] - '0');
    if (value > UINT8_MAX)
        return mistake_at(s->found, backslash, "expected at most \\377, found \\%o", value);
    g_string_append_c(s->out, (char)value);
    return true;
}

/* Reads what follows a backslash. */
static bool read_escape(source_text *s)
{
    static const char letters[] = "\\'\"abfnrtv";
    static const char meanings[] = "\\'\"\a\b\f\n\r\t\v";
    char letter = *here(s);

    if (octet_in((uint8_t)letter, "01234567"))
        return read_octal(s);
    if (take(s, "x")) {
        int octet = text_hex_pair(octets_of(here(s), strnlen(here(s), 2)), 0);

        if (octet < 0)
            return expected(s, "two hexadecimal digits after \\x");
        g_string_append_c(s->out, (char)octet);
        s->offset += 2;
    } else if (octet_in((uint8_t)letter, letters)) {
        g_string_append_c(s->out, meanings[strchr(letters, letter) - letters]);
        s->offset++;
    } else if (!take(s, "\n")) {
        /* Python keeps the backslash of an escape that it does not know. */
        g_string_append_c(s->out, '\\');
    }
    return true;
}

static bool read_literal(source_text *s)
{
    bool raw = prefix_length(s) == 2;

    s->offset += prefix_length(s);

    const char *triple = *here(s) == '"' ? "\"\"\"" : "'''";
    const char *quote = take(s, triple) ? triple : triple + 2;

    s->offset += quote != triple;
    while (!take(s, quote)) {
        uint8_t octet = (uint8_t)*here(s);

        if (octet == '\0' || (octet == '\n' && quote != triple))
            return expected(s, "the closing quote");
        if (octet > 0x7f || octet == NUL_STAND_IN)
            return expected(s, "an ASCII character, or an escape such as \\xe9");
        s->offset++;
        if (octet == '\\' && !raw) {
            if (!read_escape(s))
                return false;
            continue;
        }
        g_string_append_c(s->out, (char)octet);
        if (octet == '\\' && octet_in((uint8_t)*here(s), "\\'\"\n"))
            g_string_append_c(s->out, s->text[s->offset++]);
    }
    return true;
}

bool python_bytes_detect(const GString *text)
{
    source_text s = {.text = text->str};

    skip_assignment(&s);
    skip_opening(&s);
    return prefix_length(&s) > 0;
}

bool python_bytes_read(const GString *text, GString *out, mistake *found)
{
    source_text s = {.text = text->str, .out = out, .found = found};

    skip_assignment(&s);
    /* A log may have a value on each line, and they are joined as the lines of a dump are. */
    do {
        skip_opening(&s);
        if (prefix_length(&s) == 0)
            return expected(&s, "a bytes literal, as b'...'");
        if (!read_literal(&s))
            return false;
        for (skip_space(&s); s.brackets > 0 && take(&s, ")"); skip_space(&s))
            s.brackets--;
    } while (take(&s, "+") || *here(&s) != '\0');
    return s.brackets == 0 || expected(&s, "a closing bracket");
}
