/* -T dot: each bag as a Graphviz graph. A reference is an edge, so the graph is as small as the
 * bag. */
#include "element/value.h"
#include "imp/fields.h"
#include "imp/index.h"
#include "impdump/print/printer.h"
#include "lib/cli/output.h"

typedef struct drawing {
    printer base;
    elem_decoder *decoder;
    unsigned bags;
} drawing;

/* A list that the walk is in. */
typedef struct parent {
    elem_octets name; /* of the pair that is being read */
    bool named;
} parent;

static void append_label(GString *out, const GString *text)
{
    g_string_append(out, "label=\"");
    for (const char *c = text->str; *c != '\0'; c++) {
        if (*c == '&')
            g_string_append(out, "&amp;");
        else
            g_string_append_c(g_string_append(out, *c == '"' || *c == '\\' ? "\\" : ""), *c);
    }
    g_string_append_c(out, '"');
}

static void draw_reference(GString *out, const imp_bag *bag, unsigned number, size_t offset)
{
    const imp_ref *ref = imp_ref_at(bag, offset);
    uint32_t target = ref->tag != NO_INDEX ? imp_tag_number(bag, ref->tag)->target : NO_INDEX;

    if (target != NO_INDEX)
        g_string_append_printf(
            out, "    b%u_%zu -> b%u_%u [style=dashed, color=%s, constraint=false];\n", number,
            offset, number, target, ref->loop ? "red" : "blue");
    if (target == NO_INDEX || ref->loop)
        g_string_append_printf(out, "    b%u_%zu [color=red];\n", number, offset);
}

static void draw_bag(GString *out, const imp_bag *bag, unsigned number)
{
    parent *parents = g_new0(parent, bag->max_depth + 1);
    GString *text = g_string_new(NULL);
    elem_cursor cursor;
    elem_element element;
    elem_status status;

    elem_cursor_init(&cursor, bag->data, bag->levels, bag->max_depth);
    while ((status = elem_cursor_next(&cursor, &element)) != ELEM_END) {
        const elem_level *level = element.depth > 0 ? &bag->levels[element.depth - 1] : NULL;
        parent *list = &parents[element.depth];

        if (status == ELEM_OK && element.code == ELEM_S_TAG)
            g_string_append_printf(text, "tag %u: ", (unsigned)element.value);
        if (closes_list(status, &element))
            g_string_truncate(text, 0);
        if (!is_member(status, &element))
            continue;
        /* A plain name labels the edge to its value. */
        if (level != NULL && level->code == ELEM_PROPLIST && level->members % 2 == 1 &&
            status == ELEM_OK && element.code == ELEM_NAME && text->len == 0) {
            *list = (parent){element.data, true};
            continue;
        }
        if (status == ELEM_OK)
            value_append_typed(text, &element);
        else
            g_string_append(text, "unreadable");
        g_string_append_printf(out, "    b%u_%zu [", number, element.offset);
        append_label(out, text);
        g_string_append(out, "];\n");
        if (level != NULL) {
            text_escape(g_string_truncate(text, 0),
                        octets_of(list->name.data, list->named ? list->name.size : 0),
                        TEXT_DISPLAY);
            g_string_append_printf(out, "    b%u_%zu -> b%u_%zu [", number, level->offset, number,
                                   element.offset);
            append_label(out, text);
            g_string_append(out, "];\n");
        }
        if (status == ELEM_OK && element.code == ELEM_S_REF)
            draw_reference(out, bag, number, element.offset);
        if (opens_list(status, &element))
            list[1].named = false;
        list->named = false;
        g_string_truncate(text, 0);
        output_pace();
    }
    buffer_free(text);
    g_free(parents);
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    drawing *self = (drawing *)base;
    GString *out = output_buffer();
    imp_bag bag;

    (void)at;
    if (event->field != &imp_bag_content)
        return;
    imp_bag_index(&bag, self->decoder, event->value.octets, 0, true);
    if (!bag.overflowed && bag.bulk.depth + bag.messages > 0) {
        self->bags++;
        g_string_append_printf(out, "  subgraph cluster_%u {\n    label=\"bag %u\";\n", self->bags,
                               self->bags);
        draw_bag(out, &bag, self->bags);
        g_string_append(out, "  }\n");
    }
    imp_bag_clear(&bag);
}

static void finish(printer *base, const capture_notes *notes)
{
    (void)notes;
    (void)base;
    g_string_append(output_buffer(), "}\n");
}

printer *dot_printer(elem_decoder *decoder)
{
    drawing *self = g_new(drawing, 1);

    *self = (drawing){.base = {.event = on_event, .finish = finish}, .decoder = decoder};
    elem_decoder_select(decoder, &imp_bag_content, true);
    g_string_append(output_buffer(), "digraph bags {\n  rankdir=LR;\n  node [shape=box];\n");
    return &self->base;
}
