#include "imp/walk.h"

bool imp_walk_next(imp_walk *walk, imp_value *value)
{
    while (walk->rest.length == 0) {
        if (!imp_walk_is_in_shared(walk))
            return false;
        walk->rest = g_array_index(walk->suspended, span, walk->suspended->len - 1);
        g_array_set_size(walk->suspended, walk->suspended->len - 1);
    }
    *value = imp_value_at(walk->bag, walk->rest.offset);

    size_t next = value->readable ? walk->rest.offset + value->element.size : value->end;

    walk->rest = span_between(MIN(next, span_end(walk->rest)), span_end(walk->rest));
    return true;
}

void imp_walk_enter(imp_walk *walk, const imp_value *data)
{
    if (walk->suspended == NULL)
        walk->suspended = g_array_new(FALSE, FALSE, sizeof(span));
    g_array_append_val(walk->suspended, walk->rest);
    walk->rest = value_span(data);
}

void imp_walk_clear(imp_walk *walk)
{
    g_clear_pointer(&walk->suspended, g_array_unref);
}
