#include "imp/bag.h"

#include "base/hash.h"
#include "imp/document.h"
#include "imp/document_body.h"
#include "imp/element_show.h"
#include "imp/expand.h"
#include "imp/fields.h"
#include "imp/message_show.h"
#include "imp/sharing_show.h"

/* A list that the walk is in. */
typedef struct frame {
    place where;
    share_scope scope;
    const elem_field *group; /* NULL for a bag, whose messages stand beside its header */
    uint32_t members;
    elem_octets name; /* of the pair that is being read */
    bool named;
    bool in_document; /* the list is a document, or is in one */
} frame;

typedef struct walk {
    imp_bag *bag;
    const imp_setting *setting;
    elem_cursor cursor;
    frame *frames;   /* [0] stands for the top level, [d + 1] for the list at depth d */
    hash_set *names; /* [d] has those of the pairs in the list at depth d */
    bool shows_elements;
    bool in_message;
    size_t message_offset;
    uint32_t messages;
    size_t next_regular;
} walk;

static bool is_the_bag(const walk *w, const elem_element *element)
{
    return !w->bag->plain && w->bag->message_depth == 1 && element->offset == w->bag->start;
}

static bool is_a_message(const walk *w, const elem_element *element)
{
    return !w->bag->plain && element->depth == w->bag->message_depth;
}

static bool in_proplist(const walk *w, const elem_element *element)
{
    return element->depth > 0 && w->bag->levels[element->depth - 1].code == ELEM_PROPLIST;
}

/* The path of the next member of the list around `element`. */
static place place_of(const walk *w, const elem_element *element)
{
    const frame *parent = &w->frames[element->depth];

    if (is_the_bag(w, element))
        return parent->where;
    if (is_a_message(w, element))
        return (place){&parent->where, octets_of_string("message"), w->messages + 1};
    if (w->bag->plain && element->depth == 0)
        return (place){NULL, octets_of_string("element"), parent->members + 1};
    if (!in_proplist(w, element))
        return (place){&parent->where, NO_OCTETS, parent->members + 1};
    if (parent->members % 2 == 1 && parent->named)
        return (place){&parent->where, parent->name, 0};
    return (place){&parent->where, octets_of_string("pair"), parent->members / 2 + 1};
}

static void end_message(walk *w, uint32_t depth)
{
    if (!w->in_message || depth != w->bag->message_depth)
        return;
    w->in_message = false;
    report_close(w->bag->out, &imp_message_group,
                 span_between(w->message_offset, w->cursor.position));
}

static void begin_message(walk *w, const elem_element *element, const place *where)
{
    w->message_offset = element->offset;
    w->in_message = message_show_open(w->bag, imp_value_at(w->bag, element->offset), where,
                                      imp_link_of(&w->setting->links, ++w->messages));
}

static void check_pair_name(walk *w, const elem_element *element, const place *where)
{
    frame *parent = &w->frames[element->depth];
    imp_value name = {.element = *element, .readable = true};
    span at = {element->offset, element->size};

    if (element->code == ELEM_S_REF)
        name = imp_resolve(w->bag, name);
    parent->named = value_is(&name, ELEM_NAME) && name.element.data.size > 0;
    parent->name = name.element.data;
    if (value_is(&name, ELEM_NAME)) {
        if (!hash_set_add(&w->names[element->depth - 1],
                          hash_keyword(w->bag->out->seed, parent->name)) &&
            !(parent->in_document && body_name_may_repeat(parent->where.name, parent->name)))
            report_fault(w->bag->out, &imp_duplicate_name, at, where,
                         "expected each name once, found %s again", text_quote(parent->name).text);
    } else if (name.readable) {
        report_fault(w->bag->out, &imp_bad_pair_name, at, where,
                     "expected a NAME as the name of a pair, found %s",
                     code_name(name.element.code));
    }
}

static void visit(walk *w, elem_status status, const elem_element *element)
{
    imp_bag *bag = w->bag;
    frame *parent = &w->frames[element->depth];
    bool member = is_member(status, element);
    bool paired = member && in_proplist(w, element);
    bool is_name = paired && parent->members % 2 == 0;
    bool is_key = is_name && status == ELEM_OK && element->code == ELEM_NAME;
    const elem_field *group = is_key ? &imp_element_key : &imp_element;
    place where = member ? place_of(w, element) : parent->where;

    if (member && is_a_message(w, element) && !is_the_bag(w, element))
        begin_message(w, element, &where);
    if (w->shows_elements)
        element_show_open(bag, group, status, element,
                          paired && !is_name && parent->named ? &parent->name : NULL);
    element_show_faults(bag, status, element, &where);
    if (is_name && status == ELEM_OK)
        check_pair_name(w, element, &where);
    if (status == ELEM_OK && element->code == ELEM_S_TAG)
        sharing_show_tag(bag, element, &where, &parent->scope);
    if (status == ELEM_OK && element->code == ELEM_S_REF)
        sharing_show_ref(bag, element, &where, &parent->scope);
    parent->members += member;

    bool stays_open = opens_list(status, element) && !is_the_bag(w, element);

    if (opens_list(status, element)) {
        bool is_document = element->depth == bag->message_depth + 1 &&
                           octets_are(where.name, imp_part_names[PART_DOC]);

        parent[1] = (frame){.where = where,
                            .scope = EMPTY_SCOPE,
                            .group = stays_open ? group : NULL,
                            .in_document = parent->in_document || is_document};
        hash_set_init(&w->names[element->depth]);
        if (!w->shows_elements)
            regular_skip(&bag->regular, &w->cursor, &w->next_regular);
    }
    if (!stays_open) {
        report_close(bag->out, group, (span){element->offset, element->size});
        end_message(w, element->depth);
    }
}

static void end_list(walk *w, elem_status status, const elem_element *element)
{
    imp_bag *bag = w->bag;
    frame *list = &w->frames[element->depth + 1];
    span whole = span_between(bag->levels[element->depth].offset, w->cursor.position);

    if (status == ELEM_OK) {
        if (w->shows_elements)
            element_show_open(bag, &imp_element_end, status, element, NULL);
        element_show_faults(bag, status, element, &list->where);
        report_close(bag->out, &imp_element_end, (span){element->offset, element->size});
    }
    hash_set_clear(&w->names[element->depth]);
    element_check_list(bag, status, element, &list->where);
    sharing_end_list(bag, whole, &list->where, &list->scope, &list[-1].scope);
    if (list->group != NULL)
        report_close(bag->out, list->group, whole);
    else if (list->members == 0 && status == ELEM_OK)
        report_fault(bag->out, &imp_empty_bag, whole, &list->where,
                     "expected one or more messages, found none");
    end_message(w, element->depth);
}

static void show_content(elem_decoder *out, elem_octets data)
{
    report_value(out, ELEM_EVENT_ITEM, &imp_bag_content, (span){0, data.size},
                 (elem_value){.octets = data}, "application/x-imp-elements");
}

static void walk_bag(imp_bag *bag, const imp_setting *setting, const place *where)
{
    walk w = {.bag = bag,
              .setting = setting,
              .frames = g_new(frame, bag->depth + 1),
              .names = g_new(hash_set, bag->depth)};
    elem_element element;
    elem_status status;

    bag->spent = (imp_spent){0};
    show_content(bag->out, bag->data);
    if (bag->plain && bag->message_depth == 0 && bag->messages == 1)
        document_show_alone(bag);
    w.shows_elements = element_fields_are_wanted(bag->out);
    w.frames[0] = (frame){.where = *where, .scope = EMPTY_SCOPE, .in_document = bag->plain};
    elem_cursor_init(&w.cursor, bag->data, bag->levels, bag->max_depth);
    while ((status = elem_cursor_next(&w.cursor, &element)) != ELEM_END) {
        if (closes_list(status, &element))
            end_list(&w, status, &element);
        else
            visit(&w, status, &element);
    }
    if (bag->followed_too_far)
        report_limit(bag->out, &imp_limit, NOWHERE, where, ELEM_OPTION_MAX_SIZE,
                     "the data that the messages take from references");
    g_free(w.names);
    g_free(w.frames);
}

/* The faults are those of the bag as it was sent, and the fields are those of its expansion. */
static void walk_expanded(imp_bag *bag, const imp_setting *setting, const place *where)
{
    elem_decoder *out = bag->out;
    GBytes *copy = imp_expand(bag, (span){0, bag->data.size});
    imp_bag expanded;

    out->mute_fields = true;
    walk_bag(bag, setting, where);
    out->mute_fields = false;
    out->mute_diagnostics = true;
    imp_bag_index(&expanded, out, octets_of_bytes(copy), 0, bag->plain);
    report_enter(out, "Expanded bag", expanded.data, 0);
    if (!expanded.overflowed)
        walk_bag(&expanded, setting, where);
    report_leave(out);
    out->mute_diagnostics = false;
    if (expanded.overflowed)
        report_limit(out, &imp_limit, NOWHERE, where, ELEM_OPTION_MAX_SIZE,
                     "the index of the expanded bag");
    imp_bag_clear(&expanded);
    g_bytes_unref(copy);
}

static void show_bag(imp_bag *bag, const imp_setting *setting, const place *where)
{
    elem_decoder *out = bag->out;
    span whole = {0, bag->data.size};
    bool expand = out->expand && bag->refs != NULL && !bag->unsound;
    elem_option limit;

    sharing_show_saving(bag);
    if (!bag->plain && !setting->orphan && bag->message_depth == 0 && bag->messages > 0 &&
        (bag->data.data[bag->start] & CODE_MASK) == ELEM_PROPLIST)
        report_fault(out, &imp_bare_message, (span){bag->start, 1}, where,
                     "expected a LIST of messages, found one message by itself");
    if (expand && imp_expansion_fits(bag, &limit)) {
        walk_expanded(bag, setting, where);
        return;
    }
    if (expand)
        report_limit(out, &imp_limit, whole, where, limit, "the bag with its sharing expanded");
    else if (bag->document_copies > out->limits[ELEM_OPTION_MAX_SIZE])
        report_limit(out, out->extract ? &imp_limit : &imp_share_not_copied, whole, where,
                     ELEM_OPTION_MAX_SIZE, "a copy of its shared document for each message");
    walk_bag(bag, setting, where);
}

void imp_report_bag(elem_decoder *out, elem_octets data, const imp_setting *setting)
{
    place where = {NULL, octets_of_string(setting->plain ? "" : "bag"), setting->number};
    span whole = {0, data.size};
    GString *summary = report_buffer(out);
    imp_bag bag;

    if (setting->index != NULL)
        bag = *setting->index;
    else
        imp_bag_index(&bag, out, data, setting->offset, setting->plain);
    bag.out = out;
    bag.data = data;
    if (!setting->plain) {
        text_append_uint(g_string_append(summary, "bag "), setting->number);
        text_append_count(g_string_append(summary, ", "), bag.messages, "message");
        g_string_append(summary, ", ");
    }
    text_append_count(summary, data.size, "octet");
    report_enter(out, "Message-bag", data, setting->offset);
    report_open(out, &imp_protocol, whole, summary->str);
    if (!setting->plain)
        report_number(out, &imp_bag_number, NOWHERE, setting->number);
    if (setting->skipped > 0)
        report_number(out, &imp_skipped, NOWHERE, setting->skipped);
    if (bag.overflowed)
        report_limit(out, &imp_limit, whole, &where, ELEM_OPTION_MAX_SIZE,
                     "the index of this bag's tags, references and uncounted lists");
    else
        show_bag(&bag, setting, &where);
    report_close(out, &imp_protocol, whole);
    report_leave(out);
    if (setting->index == NULL)
        imp_bag_clear(&bag);
}

void imp_report_padding(elem_decoder *out, elem_octets data, size_t offset)
{
    span whole = {0, data.size};

    report_enter(out, "Message-bag", data, offset);
    report_value(out, ELEM_EVENT_OPEN, &imp_padding, whole, (elem_value){.number = data.size},
                 NULL);
    show_content(out, data);
    report_close(out, &imp_padding, whole);
    report_leave(out);
}
