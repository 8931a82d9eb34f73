/*
 * Wireshark's functions throw exceptions with longjmp, which must never pass through libelem. So
 * each event is drawn inside a TRY, and what was thrown is thrown again when libelem has returned.
 */
#include "draw.h"

#include "content.h"
#include "conversation_filters.h"
#include "dissectors.h"
#include "imp/fields.h"
#include "items.h"
#include "mail/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"
#include "registry.h"
#include "statistics.h"
#include "stock_pmul.h"

enum {
    MAX_SOURCES = 8,
    /* Wireshark gives up on a tree at a set depth and count, so these are kept clear of both. */
    DEPTH_RESERVE = 60,
    ITEM_RESERVE_SHARE = 10,
    MAX_SUMMARIES = 200 /* more than the Info column holds */
};

typedef struct group {
    proto_item *item; /* NULL if it is not drawn */
    proto_tree *tree; /* for its members */
} group;

struct drawing {
    elem_decoder *decoder;
    GArray *groups;
    unsigned selection; /* which fields the decoder reports; 0 at first */
    packet_info *pinfo;
    proto_tree *root;
    tvbuff_t *sources[MAX_SOURCES]; /* [0] is the packet's */
    size_t source_count;
    size_t summaries;
    size_t message_depth;
    const char *fallback_summary;
    bool mail_dissected;   /* by Wireshark's own dissector, so libelem's fields would be doubles */
    hash_set stock_fields; /* the same for the PDU that is open, field by field */
    bool crowded;
    statistics_record *record;
    /* An exception that is waiting to be thrown again. */
    long thrown;
    const char *thrown_message;
};

static tvbuff_t *source_of(const drawing *canvas)
{
    return canvas->sources[MIN(canvas->source_count, MAX_SOURCES - 1)];
}

static group *innermost(const drawing *canvas)
{
    return &g_array_index(canvas->groups, group, canvas->groups->len - 1);
}

/* Octets that lie in the packet are selected there. Any others get a tab of their own. */
static void enter(drawing *canvas, const elem_event *event)
{
    tvbuff_t *packet = canvas->sources[0];
    elem_octets all = octets_of_tvb(packet);
    elem_octets data = event->value.octets;
    span at = span_of(all, data);
    tvbuff_t *tvb;

    /* An empty buffer could hold no item, not even an empty one. */
    if (data.size == 0) {
        tvb = packet;
    } else if (at.length == data.size) {
        /* At the end of the packet, it keeps any length that the snap length has cut off. */
        tvb = span_end(at) == all.size
                  ? tvb_new_subset_remaining(packet, (int)at.offset)
                  : tvb_new_subset_length(packet, (int)at.offset, (int)at.length);
    } else {
        tvb =
            tvb_new_child_real_data(packet, wmem_memdup(canvas->pinfo->pool, data.data, data.size),
                                    (unsigned)data.size, (int)data.size);
        add_new_data_source(canvas->pinfo, tvb, event->label);
    }
    if (++canvas->source_count < MAX_SOURCES)
        canvas->sources[canvas->source_count] = tvb;
}

/* The element tree gives way first, so that the meaning of as many messages as possible is shown.
 */
static bool has_room(drawing *canvas, const elem_field *field)
{
    if (canvas->root == NULL)
        return true;

    unsigned used = (unsigned)PTREE_DATA(canvas->root)->count;
    unsigned limit = prefs.gui_max_tree_items - prefs.gui_max_tree_items / ITEM_RESERVE_SHARE;

    if (used < limit / 2 || (used < limit && (field->type == ELEM_TYPE_DIAGNOSTIC ||
                                              !g_str_has_prefix(field->name, imp_element.name))))
        return true;
    if (!canvas->crowded)
        proto_tree_add_expert(canvas->root, canvas->pinfo, &registry_of(&imp_tree_full)->expert,
                              canvas->sources[0], 0, 0);
    canvas->crowded = true;
    return false;
}

static void note_summary(drawing *canvas, const elem_event *event)
{
    column_info *columns = canvas->pinfo->cinfo;
    const elem_field *field = event->field;
    bool is_message = (field->flags & ELEM_FIELD_MESSAGE) != 0;

    if (is_message && canvas->message_depth++ == 0 && canvas->summaries++ < MAX_SUMMARIES) {
        /* NNTP's dissector has put the first line of the segment there. */
        if (canvas->summaries == 1 && field == &news_protocol)
            col_clear(columns, COL_INFO);
        col_append_sep_str(columns, COL_INFO, "; ", event->text);
        if (field == &mule_protocol || field == &mule_other)
            col_set_str(columns, COL_PROTOCOL, "MULE");
    } else if (canvas->groups->len == 1 && canvas->fallback_summary == NULL) {
        const char *text = field == &imp_segment ? "Part of a bag" : event->text;

        text = field == &imp_padding ? "Padding" : text;
        canvas->fallback_summary = text != NULL ? wmem_strdup(canvas->pinfo->pool, text) : NULL;
    }
}

static bool is_drawn(drawing *canvas, const elem_field *field)
{
    if ((field->flags & ELEM_FIELD_STOCK) != 0 &&
        (canvas->mail_dissected ||
         hash_set_has(&canvas->stock_fields, (uint64_t)registry_of(field)->hf)))
        return false;
    return has_room(canvas, field);
}

static void open_group(drawing *canvas, const elem_event *event)
{
    const elem_field *field = event->field;
    group opened = {NULL,
                    field->type == ELEM_TYPE_PROTOCOL ? canvas->root : innermost(canvas)->tree};

    note_summary(canvas, event);

    proto_tree *stock =
        field == &pmul_protocol
            ? stock_pmul_draw(source_of(canvas), canvas->pinfo, canvas->root, &canvas->stock_fields)
            : NULL;

    if (stock != NULL)
        opened.tree = stock;
    else if (is_drawn(canvas, field))
        opened.item = item_add(opened.tree, source_of(canvas), canvas->pinfo, event);
    if (mule_is_wrapper(event))
        proto_item_set_hidden(opened.item);
    else if (opened.item != NULL && canvas->groups->len + DEPTH_RESERVE < prefs.gui_max_tree_depth)
        opened.tree = proto_item_add_subtree(opened.item, registry_of(field)->ett);
    g_array_append_val(canvas->groups, opened);
}

static void close_group(drawing *canvas, const elem_event *event)
{
    if (event->length > 0)
        proto_item_set_len(innermost(canvas)->item,
                           (int)item_span(source_of(canvas), event).length);
    g_array_set_size(canvas->groups, canvas->groups->len - 1);
    canvas->message_depth -= (event->field->flags & ELEM_FIELD_MESSAGE) != 0;
    if (event->field == &pmul_protocol)
        hash_set_clear(&canvas->stock_fields);
    canvas->mail_dissected &= event->field != &mail_protocol;
}

static void add_diagnostic(drawing *canvas, const elem_event *event)
{
    const elem_field *field = event->field;
    span at = item_span(source_of(canvas), event);

    if (canvas->summaries == 0 && canvas->fallback_summary == NULL &&
        (field->severity >= ELEM_SEVERITY_WARNING || field == &imp_mid_stream))
        canvas->fallback_summary = field->label;
    proto_tree_add_expert_format(
        innermost(canvas)->tree, canvas->pinfo, &registry_of(field)->expert, source_of(canvas),
        (int)at.offset, (int)at.length, "%s: %s%s%s (%s)", field->label, event->text,
        event->path != NULL ? ", at " : "", event->path != NULL ? event->path : "", field->section);
}

static void draw(drawing *canvas, const elem_event *event)
{
    if (canvas->record != NULL && event->kind != ELEM_EVENT_ENTER &&
        event->kind != ELEM_EVENT_LEAVE)
        statistics_note(canvas->record, canvas->pinfo, event);
    switch (event->kind) {
    case ELEM_EVENT_ENTER:
        enter(canvas, event);
        break;
    case ELEM_EVENT_LEAVE:
        canvas->source_count--;
        break;
    case ELEM_EVENT_OPEN:
        open_group(canvas, event);
        break;
    case ELEM_EVENT_CLOSE:
        close_group(canvas, event);
        break;
    case ELEM_EVENT_ITEM:
        conversation_filters_note(canvas->pinfo, event);
        if ((event->field->flags & ELEM_FIELD_CONTENT) != 0)
            canvas->mail_dissected |=
                content_hand_on(event, source_of(canvas), canvas->pinfo, canvas->root);
        else if (!is_drawn(canvas, event->field))
            break;
        else if (event->field->type == ELEM_TYPE_DIAGNOSTIC)
            add_diagnostic(canvas, event);
        else
            item_add(innermost(canvas)->tree, source_of(canvas), canvas->pinfo, event);
        break;
    }
}

static void draw_event(const elem_event *event, void *context)
{
    drawing *canvas = context;

    if (canvas->thrown != 0)
        return;
    TRY
    {
        draw(canvas, event);
    }
    CATCH_ALL
    {
        canvas->thrown = (long)EXCEPT_CODE;
        canvas->thrown_message = wmem_strdup(canvas->pinfo->pool, GET_MESSAGE);
    }
    ENDTRY;
}

drawing *drawing_new(elem_decoder **decoder)
{
    drawing *canvas = g_new0(drawing, 1);

    canvas->groups = g_array_new(FALSE, FALSE, sizeof(group));
    *decoder = canvas->decoder = elem_decoder_new(draw_event, canvas);
    return canvas;
}

void drawing_free(drawing *canvas)
{
    elem_decoder_free(canvas->decoder);
    g_array_unref(canvas->groups);
    g_free(canvas);
}

/* Without a tree, only what feeds the columns, the taps and other dissectors is worth the work. */
static void select_fields(drawing *canvas)
{
    bool all = canvas->root != NULL || canvas->record != NULL;
    unsigned selection = 1U | (unsigned)all << 1;
    const elem_field *field;

    if (selection == canvas->selection)
        return;
    canvas->selection = selection;
    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        bool needed = field->type == ELEM_TYPE_PROTOCOL || field->type == ELEM_TYPE_DIAGNOSTIC ||
                      (field->flags & (ELEM_FIELD_MESSAGE | ELEM_FIELD_CONTENT)) != 0;

        elem_decoder_select(canvas->decoder, field,
                            all || needed || field == &imp_segment || field == &imp_padding);
    }
}

void draw_report(drawing *canvas, reporter *report, const void *context, tvbuff_t *tvb,
                 packet_info *pinfo, proto_tree *tree)
{
    group top = {NULL, tree};

    *canvas = (drawing){
        .decoder = canvas->decoder,
        .groups = g_array_append_val(canvas->groups, top),
        .pinfo = pinfo,
        .root = tree,
        .sources = {tvb},
        .record = statistics_begin(pinfo),
        .selection = canvas->selection,
    };
    select_fields(canvas);
    content_select(canvas->decoder);
    report(canvas->decoder, octets_of_tvb(tvb), context);
    g_array_set_size(canvas->groups, 0);
    hash_set_clear(&canvas->stock_fields);
    if (canvas->summaries == 0 && canvas->fallback_summary != NULL)
        col_append_sep_str(pinfo->cinfo, COL_INFO, "; ", canvas->fallback_summary);
    if (canvas->thrown != 0)
        THROW_MESSAGE(canvas->thrown, canvas->thrown_message);
}
