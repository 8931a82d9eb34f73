#include "impdump/diff/comparison.h"

#include "element/value.h"
#include "imp/message.h"

enum {
    PATH_END = 120, /* of a longer path, so many octets at each end are shown */
    SHORT_TEXT = 48,
    SHORT_DATA = 16,
    BEFORE = 12 /* characters shown before the first that differs */
};

static void append_path(GString *out, const GString *path)
{
    const char *head_end =
        path->len > 3 * (size_t)PATH_END ? strstr(path->str + PATH_END, " / ") : NULL;
    const char *tail =
        head_end != NULL
            ? g_strrstr_len(path->str + path->len - 2 * (size_t)PATH_END, PATH_END, " / ")
            : NULL;

    if (tail == NULL || tail <= head_end)
        g_string_append(out, path->len > 0 ? path->str : "file");
    else
        g_string_append_printf(out, "%.*s / ...%s", (int)(head_end - path->str), path->str, tail);
}

void comparison_tell_at(comparison *c, difference_kind kind, size_t offset_a, size_t offset_b)
{
    GString *path = g_string_new(NULL);

    append_path(path, c->path);
    c->changes += kind < DIFFERENCE_ENCODING;
    c->encodings += kind == DIFFERENCE_ENCODING;
    c->unknowns += kind == DIFFERENCE_UNKNOWN;
    c->listener->difference(&(difference){kind, path->str, {offset_a, offset_b}, c->text->str},
                            c->listener->context);
    g_string_truncate(c->text, 0);
    buffer_free(path);
}

static void describe_element(GString *out, const bag_file *file, const node *data)
{
    if (data->unreadable) {
        g_string_append(out, data->code == ELEM_S_REF ? "a reference to no data" : "unreadable");
    } else if (code_is_list(data->code)) {
        bool paired = data->code == ELEM_PROPLIST;

        g_string_append_printf(out, "%s of ", code_name(data->code));
        text_append_count(out, data->members >> paired, paired ? "pair" : "item");
    } else {
        elem_element element = node_element(data, file->data);

        value_append_typed(out, &element);
    }
}

static void describe_message(GString *out, bag_file *file, const node *element)
{
    imp_bag *bag = &file->index;
    imp_value whole = imp_follow(bag, imp_value_at(bag, element->offset - bag->base));
    imp_message message;

    if (!value_is(&whole, ELEM_PROPLIST)) {
        describe_element(out, file, node_data(element));
        return;
    }
    imp_read_message(bag, &whole, &message);
    imp_append_summary(out, &message);
}

void comparison_describe(comparison *c, size_t side, const node *element, role what)
{
    bag_file *file = &c->files[side];

    if (what == ROLE_BAG && node_is_list(element)) {
        text_append_count(c->text, element->members, "message");
        if (element->members > 0)
            describe_message(g_string_append(c->text, element->members > 1 ? ", from " : ", "),
                             file, element + 1);
    } else if (what == ROLE_MESSAGE) {
        describe_message(c->text, file, element);
    } else {
        describe_element(c->text, file, node_data(element));
    }
}

static void append_excerpt(GString *out, const elem_element *element, size_t from)
{
    elem_octets rest = octets_from(element->data, from);

    g_string_append(out, from > 0 ? "..." : "");
    if (element->code == ELEM_NAME || element->code == ELEM_TEXT) {
        text_abridge(g_string_append_c(out, '"'), rest, TEXT_QUOTED, SHORT_TEXT);
        g_string_append_c(out, '"');
    } else {
        text_append_hex(out, octets_at(rest, (span){0, SHORT_DATA}));
        g_string_append(out, rest.size > SHORT_DATA ? "..." : "");
    }
}

/* The starts of two long values may look the same, so this shows where they part. */
static bool contrast_long_values(comparison *c, couple both)
{
    if (both.side[0]->unreadable || both.side[1]->unreadable)
        return false;

    elem_element values[] = {couple_element(c, both, 0), couple_element(c, both, 1)};
    elem_octets a = values[0].data;
    elem_octets b = values[1].data;
    bool is_text = values[0].code == ELEM_NAME || values[0].code == ELEM_TEXT;
    size_t same = 0;

    if (values[0].code != values[1].code ||
        MAX(a.size, b.size) <= (is_text ? SHORT_TEXT : SHORT_DATA))
        return false;
    while (same < MIN(a.size, b.size) && a.data[same] == b.data[same])
        same++;
    if (same == a.size && same == b.size)
        return false;
    g_string_append_printf(c->text, "%s, after ", code_name(values[0].code));
    text_append_count(c->text, same, "equal octet");
    for (size_t side = 0; side < SIDES; side++) {
        append_excerpt(g_string_append(c->text, side == 0 ? ": " : ", "), &values[side],
                       same - (is_text ? MIN(same, BEFORE) : 0));
        g_string_append_printf(c->text, " of %zu in %c", values[side].data.size, "AB"[side]);
    }
    return true;
}

void comparison_contrast(comparison *c, couple both)
{
    if (contrast_long_values(c, both))
        return;
    describe_element(c->text, &c->files[0], both.side[0]);
    describe_element(g_string_append(c->text, " in A, "), &c->files[1], both.side[1]);
    g_string_append(c->text, " in B");
}
