#include "impdump/filter/tokens.h"

#include "base/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

typedef struct spelling {
    const char *text;
    filter_token token;
} spelling;

/* Of two that begin alike, the longer comes first. */
static const spelling signs[] = {
    {"===", FILTER_ALL_EQUAL},
    {"!==", FILTER_ANY_UNEQUAL},
    {"==", FILTER_ANY_EQUAL},
    {"!=", FILTER_ALL_UNEQUAL},
    {"~=", FILTER_ANY_UNEQUAL},
    {"<=", FILTER_AT_MOST},
    {">=", FILTER_AT_LEAST},
    {"&&", FILTER_AND},
    {"||", FILTER_OR},
    {"..", FILTER_DOTS},
    {"<", FILTER_LESS},
    {">", FILTER_GREATER},
    {"~", FILTER_MATCHES},
    {"!", FILTER_NOT},
    {"(", FILTER_LEFT_PARENTHESIS},
    {")", FILTER_RIGHT_PARENTHESIS},
    {"{", FILTER_LEFT_BRACE},
    {"}", FILTER_RIGHT_BRACE},
    {",", FILTER_COMMA},
};

static const spelling keywords[] = {
    {"eq", FILTER_ANY_EQUAL},
    {"any_eq", FILTER_ANY_EQUAL},
    {"all_eq", FILTER_ALL_EQUAL},
    {"ne", FILTER_ALL_UNEQUAL},
    {"all_ne", FILTER_ALL_UNEQUAL},
    {"any_ne", FILTER_ANY_UNEQUAL},
    {"lt", FILTER_LESS},
    {"le", FILTER_AT_MOST},
    {"gt", FILTER_GREATER},
    {"ge", FILTER_AT_LEAST},
    {"contains", FILTER_CONTAINS},
    {"matches", FILTER_MATCHES},
    {"in", FILTER_IN},
    {"and", FILTER_AND},
    {"or", FILTER_OR},
    {"not", FILTER_NOT},
    {"any", FILTER_ANY},
    {"all", FILTER_ALL},
};

/* Signs of Wireshark's that impdump lacks, and some that people type in place of the right ones. */
static const struct {
    const char *sign;
    const char *advice;
} strangers[] = {
    {"=", "expected == to test for equality, found ="},
    {"|", "expected || or 'or', found |"},
    {"&", "expected && or 'and', found &; impdump takes no bit masks"},
    {"[", "impdump takes no slices; 'matches' can test part of a text"},
    {"^^", "impdump takes no exclusive or"},
    {"#", "impdump takes no layer numbers"},
    {"@", "impdump takes no raw fields"},
    {"$", "impdump takes no macros or references"},
    {"+", "impdump takes no arithmetic"},
    {"*", "impdump takes no arithmetic"},
    {"%", "impdump takes no arithmetic"},
    {"\xe2\x80\x9c", "expected a straight quotation mark (\"), found a curly one"},
    {"\xe2\x80\x9d", "expected a straight quotation mark (\"), found a curly one"},
};

/* Reads from `least` to `most` digits at `*position`. */
static bool read_digits(const char *text, size_t *position, int base, size_t least, size_t most,
                        uint32_t *value)
{
    size_t count = 0;

    for (*value = 0; count < most; count++, ++*position) {
        int digit = g_ascii_xdigit_value(text[*position]);

        if (digit < 0 || digit >= base)
            break;
        *value = *value * (uint32_t)base + (uint32_t)digit;
    }
    return count >= least;
}

/* `*position` is after the backslash. */
static bool read_escape(const filter_lexer *lexer, size_t *position)
{
    static const char letters[] = "abfnrtv\\'\"";
    static const char meanings[] = "\a\b\f\n\r\t\v\\'\"";
    size_t start = *position - 1;
    char letter = lexer->text[*position];
    size_t width = letter == 'u' ? 4 : 8;
    uint32_t value;

    *position += letter != '\0' && !g_ascii_isdigit(letter);
    if (octet_in((uint8_t)letter, letters)) {
        g_string_append_c(lexer->value, meanings[strchr(letters, letter) - letters]);
    } else if (octet_in((uint8_t)letter, "uU")) {
        if (!read_digits(lexer->text, position, 16, width, width, &value) ||
            !g_unichar_validate(value))
            return mistake_at(lexer->found, start,
                              "expected a character's number in %zu hexadecimal digits", width);
        g_string_append_unichar(lexer->value, value);
    } else if (letter == 'x' ? read_digits(lexer->text, position, 16, 1, 2, &value)
                             : g_ascii_isdigit(letter) &&
                                   read_digits(lexer->text, position, 8, 1, 3, &value) &&
                                   value <= UINT8_MAX) {
        g_string_append_c(lexer->value, (char)value);
    } else {
        return mistake_at(
            lexer->found, start,
            "this is no escape; write \\\\ for a backslash, or put r before the string");
    }
    return true;
}

/* `position` is on the opening quotation mark. In a raw string only that can be escaped. */
static bool read_quoted(filter_lexer *lexer, size_t position, bool is_raw)
{
    const char *text = lexer->text;
    char quote = text[position++];

    while (text[position] != quote) {
        char next = text[position++];

        if (next == '\0')
            return mistake_at(lexer->found, lexer->at.offset, "this %c is never closed", quote);
        if (next == '\\' && !is_raw) {
            if (!read_escape(lexer, &position))
                return false;
            continue;
        }
        if (next == '\\' && text[position] == '\\')
            g_string_append_c(lexer->value, text[position++]);
        else if (next == '\\' && text[position] == quote)
            next = text[position++];
        g_string_append_c(lexer->value, next);
    }
    lexer->token = quote == '"' ? FILTER_STRING : FILTER_CHARACTER;
    lexer->at = span_between(lexer->at.offset, position + 1);
    return quote == '"' || lexer->value->len == 1 ||
           mistake_at(lexer->found, lexer->at.offset,
                      "single quotes hold one character; a text goes in double quotes");
}

static size_t word_length(const char *text)
{
    size_t length = 0;

    while ((g_ascii_isalnum(text[length]) || octet_in((uint8_t)text[length], "_-.:/")) &&
           strncmp(text + length, "..", 2) != 0)
        length++;
    return length;
}

static void read_word(filter_lexer *lexer, elem_octets word)
{
    lexer->token = FILTER_WORD;
    lexer->at.length = word.size;
    append_octets(lexer->value, word);
    for (size_t i = 0; i < G_N_ELEMENTS(keywords); i++) {
        if (strcmp(keywords[i].text, lexer->value->str) == 0)
            lexer->token = keywords[i].token;
    }
}

static bool read_sign(filter_lexer *lexer, const char *here)
{
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (strncmp(here, signs[i].text, strlen(signs[i].text)) == 0) {
            lexer->token = signs[i].token;
            lexer->at.length = strlen(signs[i].text);
            return true;
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(strangers); i++) {
        if (g_str_has_prefix(here, strangers[i].sign))
            return mistake_at(lexer->found, lexer->at.offset, "%s", strangers[i].advice);
    }
    return mistake_at(lexer->found, lexer->at.offset,
                      "this character can only stand in a text, in double quotes");
}

bool filter_advance(filter_lexer *lexer)
{
    size_t offset = span_end(lexer->at) + strspn(lexer->text + span_end(lexer->at), BLANKS);

    while (strncmp(lexer->text + offset, NO_BREAK_SPACE, 2) == 0)
        offset += 2 + strspn(lexer->text + offset + 2, BLANKS);

    const char *here = lexer->text + offset;
    bool is_raw = g_ascii_tolower(here[0]) == 'r' && here[1] == '"';

    lexer->at = (span){offset, 0};
    lexer->token = FILTER_END;
    g_string_truncate(lexer->value, 0);
    if (is_raw || *here == '"' || *here == '\'')
        return read_quoted(lexer, offset + is_raw, is_raw);
    if (word_length(here) == 0)
        return *here == '\0' || read_sign(lexer, here);
    read_word(lexer, octets_of(here, word_length(here)));
    return true;
}

bool filter_expected(const filter_lexer *lexer, const char *wanted)
{
    elem_octets spelled = octets_of(lexer->text + lexer->at.offset, lexer->at.length);

    return mistake_at(lexer->found, lexer->at.offset, "expected %s, found %s", wanted,
                      lexer->token == FILTER_END ? "the end" : text_quote(spelled).text);
}
