#include "news/path.h"

static bool in_name(uint8_t c, bool modern)
{
    return g_ascii_isalnum(c) || c >= 0x80 || octet_in(c, modern ? ".-_:" : ".-");
}

path_walk path_walk_of(elem_octets path)
{
    path_walk walk = {.s = {path, 0}, .modern = octets_have(path, '!')};

    for (size_t i = 0; i < path.size; i++)
        walk.modern &= in_name(path.data[i], true) || octet_in(path.data[i], BLANKS "!");
    return walk;
}

bool path_walk_next(path_walk *walk)
{
    scanner *s = &walk->s;

    while (!scan_done(s) && !in_name(s->text.data[s->position], walk->modern))
        s->position++;

    size_t start = s->position;

    while (!scan_done(s) && in_name(s->text.data[s->position], walk->modern))
        s->position++;
    walk->entry = octets_at(s->text, span_between(start, s->position));
    if (octets_begin(walk->entry, "."))
        walk->kind = PATH_DIAGNOSTIC;
    else
        walk->kind =
            scan_done(s) && octets_are(walk->entry, "not-for-mail") ? PATH_TAIL : PATH_HOST;
    return walk->entry.size > 0;
}
