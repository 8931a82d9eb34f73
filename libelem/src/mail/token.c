#include "mail/token.h"

size_t token_enclosed_end(elem_octets text, size_t offset)
{
    uint8_t open = text.data[offset];
    int close = open == '(' ? ')' : (open == '[' ? ']' : '"');

    for (size_t depth = 1; ++offset < text.size;) {
        if (text.data[offset] == '\\')
            offset++;
        else if (text.data[offset] == close && --depth == 0)
            return offset + 1;
        else if (text.data[offset] == '(' && open == '(')
            depth++;
    }
    return text.size;
}

bool scan_gap(scanner *s)
{
    while (!scan_done(s)) {
        if (s->text.data[s->position] == '(')
            s->position = token_enclosed_end(s->text, s->position);
        else if (!scan_any(s, BLANKS))
            return true;
    }
    return false;
}

char scan_mark(scanner *s, const char *set)
{
    scan_gap(s);
    return scan_any(s, set);
}

elem_octets scan_token(scanner *s, const char *stops)
{
    scan_gap(s);

    size_t start = s->position;

    while (!scan_done(s) && !octet_in(s->text.data[s->position], BLANKS "(") &&
           !octet_in(s->text.data[s->position], stops))
        s->position++;
    return octets_at(s->text, span_between(start, s->position));
}

void token_append_unquoted(GString *out, elem_octets word)
{
    if (!octets_begin(word, "\"") || token_enclosed_end(word, 0) < word.size) {
        append_octets(out, word);
        return;
    }
    for (size_t i = 1; i < word.size && word.data[i] != '"'; i++) {
        i += word.data[i] == '\\' && i + 1 < word.size;
        g_string_append_c(out, (char)word.data[i]);
    }
}
