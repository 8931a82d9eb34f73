#include "base/scan.h"

char scan_any(scanner *s, const char *set)
{
    for (; !scan_done(s) && *set != '\0'; set++) {
        if (s->text.data[s->position] == (uint8_t)*set) {
            s->position++;
            return *set;
        }
    }
    return '\0';
}

bool scan_digits(scanner *s, size_t least, size_t most, uint32_t *value)
{
    elem_octets rest = octets_at(s->text, (span){s->position, most});
    size_t n = 0;

    for (*value = 0; n < rest.size && g_ascii_isdigit(rest.data[n]); n++)
        *value = *value * 10 + (uint32_t)(rest.data[n] - '0');
    if (n < least)
        return false;
    s->position += n;
    return true;
}

elem_octets scan_between(scanner *s, const char *separators)
{
    while (scan_any(s, separators))
        continue;

    size_t start = s->position;

    while (!scan_done(s) && !octet_in(s->text.data[s->position], separators))
        s->position++;
    return octets_at(s->text, span_between(start, s->position));
}
