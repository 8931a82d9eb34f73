#include "lib/notation/lexer.h"

#include "base/text.h"

static gunichar peek(const lexer *lex)
{
    return g_utf8_get_char(lex->source->str + lex->position);
}

static void advance(lexer *lex)
{
    lex->position = (size_t)(g_utf8_next_char(lex->source->str + lex->position) - lex->source->str);
}

/* Word processors put these in place of the plain characters. */
static bool is_curly_quote(gunichar c)
{
    return (c >= 0x201c && c <= 0x201f) || c == 0xab || c == 0xbb || c == 0xff02;
}

static bool is_dash(gunichar c)
{
    return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

static bool is_blank(gunichar c)
{
    return c == ',' || c == ':' || c == 0x1a || c == 0x200b || c == 0xfeff || g_unichar_isspace(c);
}

static void skip_blanks(lexer *lex)
{
    for (gunichar c; (c = peek(lex)) != 0 && (is_blank(c) || c == '#');) {
        if (c == '#')
            lex->position = octets_find(octets_of_buffer(lex->source), lex->position, '\n');
        else
            advance(lex);
    }
}

static bool read_escape(lexer *lex)
{
    static const char letters[] = "nrt0\"\\";
    static const char meanings[] = "\n\r\t\0\"\\";
    char letter = lex->source->str[lex->position + 1];
    const char *known = letter != '\0' ? strchr(letters, letter) : NULL;
    int octet =
        letter == 'x' ? text_hex_pair(octets_of_buffer(lex->source), lex->position + 2) : -1;

    if (known == NULL && octet < 0)
        return mistake_at(
            lex->found, lex->position,
            "expected \\n, \\r, \\t, \\0, \\\", \\\\ or \\x with two hexadecimal digits");
    g_string_append_c(lex->scratch, (char)(known != NULL ? meanings[known - letters] : octet));
    lex->position += known != NULL ? 2 : 4;
    return true;
}

static bool read_hex_octet(lexer *lex)
{
    int octet = text_hex_pair(octets_of_buffer(lex->source), lex->position);

    if (octet < 0)
        return mistake_at(lex->found, lex->position, "expected two hexadecimal digits");
    g_string_append_c(lex->scratch, (char)octet);
    lex->position += 2;
    return true;
}

static bool read_string(lexer *lex, bool hex)
{
    size_t start = lex->position;
    bool curly = is_curly_quote(peek(lex));
    bool had_curly = false;
    gunichar c;

    for (advance(lex); (c = peek(lex)) != '"' && !(curly && is_curly_quote(c));) {
        had_curly |= is_curly_quote(c);
        if (c == 0 || c == '\n')
            return mistake_at(lex->found, start,
                              "expected a closing \" for this string on its line%s",
                              had_curly ? "; it has a typographic quote instead" : "");
        if (hex && !is_blank(c) && !had_curly) {
            if (!read_hex_octet(lex))
                return false;
        } else if (c == '\\') {
            if (!read_escape(lex))
                return false;
        } else if (c < ' ' && c != '\t') {
            return mistake_at(lex->found, lex->position,
                              "expected an escape for this control character");
        } else {
            if (!hex)
                g_string_append_unichar(lex->scratch, c);
            advance(lex);
        }
    }
    advance(lex);
    return !(hex && had_curly) ||
           mistake_at(lex->found, start, "expected hexadecimal digits, found a typographic quote");
}

static void read_word(lexer *lex)
{
    bool is_number = !g_ascii_isalpha(lex->source->str[lex->position]);

    do {
        g_string_append_c(lex->scratch, is_dash(peek(lex)) ? '-' : lex->source->str[lex->position]);
        advance(lex);
    } while (g_ascii_isalnum(lex->source->str[lex->position]) || peek(lex) == '.' ||
             (!is_number && is_dash(peek(lex))));
}

static bool reject_character(lexer *lex, gunichar c)
{
    const char *here = lex->source->str + lex->position;

    if (c == '\'' || (c >= 0x2018 && c <= 0x201b))
        return mistake_at(lex->found, lex->position,
                          "expected a double quote, found a %ssingle quote",
                          c == '\'' ? "" : "typographic ");
    if (c == NUL_STAND_IN)
        return mistake_at(lex->found, lex->position,
                          "expected a word, a number or a string, found a NUL or U+0001");
    if (g_str_has_prefix(here, "<"))
        return mistake_at(lex->found, lex->position,
                          "expected an element or a value in place of this <placeholder>");
    return mistake_at(lex->found, lex->position,
                      "expected a word, a number or a string, found %s (U+%04X)",
                      text_quote(octets_of(here, (size_t)g_unichar_to_utf8(c, NULL))).text, c);
}

static token_kind read_token(lexer *lex)
{
    gunichar c = peek(lex);
    const char *next = g_utf8_next_char(lex->source->str + lex->position);
    bool hex = (c == 'x' || c == 'X') && (*next == '"' || is_curly_quote(g_utf8_get_char(next)));

    if (c == '"' || is_curly_quote(c) || hex) {
        lex->position += hex;
        return read_string(lex, hex) ? TOKEN_STRING : TOKEN_END;
    }
    if (c == '$') {
        bool numbered = *next >= '1' && *next <= '9';

        g_string_append_c(lex->scratch, numbered ? *next : '$');
        lex->position += 1U + numbered;
        return numbered ? TOKEN_ARGUMENT : TOKEN_COUNTER;
    }
    if (c < 0x80 && strchr("[]=*()", (int)c) != NULL) {
        g_string_append_c(lex->scratch, (char)c);
        advance(lex);
        return TOKEN_MARK;
    }
    if ((c < 0x80 && g_ascii_isalnum(c)) || ((c == '+' || is_dash(c)) && g_ascii_isdigit(*next))) {
        read_word(lex);
        return g_ascii_isalpha(lex->scratch->str[0]) ? TOKEN_WORD : TOKEN_NUMBER;
    }
    reject_character(lex, c);
    return TOKEN_END;
}

token lexer_next(lexer *lex)
{
    skip_blanks(lex);
    g_string_truncate(lex->scratch, 0);

    token next = {.offset = lex->position};

    if (lex->position < lex->source->len && lex->found->text == NULL)
        next.kind = read_token(lex);
    next.text = octets_of_buffer(lex->scratch);
    return next;
}
