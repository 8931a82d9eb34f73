#include "base/scan.h"

elem_octets scan_between(scanner *s, const char *separators)
{
    while (scan_any(s, separators))
        continue;

    size_t start = s->position;

    while (!scan_done(s) && !octet_in(s->text.data[s->position], separators))
        s->position++;
    return octets_at(s->text, span_between(start, s->position));
}
