#include "impdump/diff/bag_file.h"

#include "imp/bag.h"
#include "imp/fields.h"
#include "imp/framer.h"

__attribute__((format(printf, 3, 4))) static void tell_fault(bag_file *file, size_t offset,
                                                             const char *format, ...)
{
    GString *text = g_string_new(NULL);
    va_list arguments;

    g_string_printf(text, "%s: offset %zu: ", file->name, offset);
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
    file->listener->remark(text->str, file->listener->context);
    file->faults++;
    buffer_free(text);
}

static void on_diagnostic(const elem_event *event, void *context)
{
    bag_file *file = context;

    if (event->kind == ELEM_EVENT_ITEM)
        tell_fault(file, file->index.base + event->offset, "%s%serror: %s: %s",
                   event->path != NULL ? event->path : "", event->path != NULL ? ": " : "",
                   event->field->name, event->text);
}

/*
 * A fault of a message, such as a bad date, shows as a difference. But the place of DOC would pass
 * for a mere order of pairs.
 */
static bool is_damage(const elem_field *field)
{
    return field->severity == ELEM_SEVERITY_ERROR &&
           (g_str_has_prefix(field->name, "imp.elem.") ||
            g_str_has_prefix(field->name, "imp.share.") || field == &imp_limit ||
            field == &imp_doc_not_last);
}

static elem_decoder *damage_finder(bag_file *file, const elem_decoder *settings)
{
    elem_decoder *decoder = elem_decoder_new(on_diagnostic, file);
    const elem_field *field;

    memcpy(decoder->limits, settings->limits, sizeof decoder->limits);
    /* The two sides must have the same digests. */
    decoder->seed = settings->seed;
    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++)
        elem_decoder_select(decoder, field, is_damage(field));
    return decoder;
}

static bool open_bag(bag_file *file, const filed_bag *bag)
{
    imp_bag_clear(&file->index);
    imp_bag_index(&file->index, file->decoder,
                  octets_at(file->data, span_between(bag->start, bag->end)), bag->start, false);

    uint64_t most = MIN(file->decoder->limits[ELEM_OPTION_MAX_STATE], SIZE_MAX) / sizeof(node);

    return nodes_build(file->nodes, &file->index, bag->top.lead, (size_t)most);
}

const node *bag_file_open(bag_file *file, uint32_t index)
{
    open_bag(file, bag_file_at(file, index));
    return &g_array_index(file->nodes, node, 0);
}

static void add_bag(bag_file *file, const imp_unit *unit, uint32_t number)
{
    filed_bag bag = {.top.lead = file->top.tail,
                     .start = (uint32_t)unit->offset,
                     .end = (uint32_t)(unit->offset + unit->data.size),
                     .number = number,
                     .feature = file->features->len};
    uint64_t features[MOST_FEATURES];

    if (!open_bag(file, &bag))
        tell_fault(file, unit->offset, "the table of the elements of bag %u exceeds %s", number,
                   describe_limit(file->decoder, ELEM_OPTION_MAX_STATE).text);
    bag.top = g_array_index(file->nodes, node, 0);
    bag.feature_count =
        (uint32_t)node_features(&g_array_index(file->nodes, node, 0), features, MOST_FEATURES);
    g_array_append_vals(file->features, features, bag.feature_count);
    g_array_append_val(file->bags, bag);
    file->top.tail = bag.end;
    file->top.damaged |= bag.top.damaged || bag.top.unreadable;
    imp_report_bag(file->decoder, unit->data,
                   &(imp_setting){.offset = unit->offset,
                                  .number = number,
                                  .orphan = unit->orphan,
                                  .index = &file->index});
}

static bool has_room(const bag_file *file)
{
    return file->bags->len * sizeof(filed_bag) + file->features->len * sizeof(uint64_t) <=
           file->decoder->limits[ELEM_OPTION_MAX_STATE];
}

static void find_bags(bag_file *file)
{
    imp_framer framer;
    imp_unit unit;
    uint32_t number = 0;

    framer_init(&framer, file->decoder, true);
    framer_push(&framer, file->data);
    while (framer_next(&framer, true, &unit)) {
        if (!has_room(file)) {
            tell_fault(file, unit.offset, "the table of bags exceeds %s; the rest is not compared",
                       describe_limit(file->decoder, ELEM_OPTION_MAX_STATE).text);
            file->top.damaged = true;
            break;
        }
        if (unit.kind == UNIT_BAG)
            add_bag(file, &unit, ++number);
        else if (unit.kind == UNIT_TOO_LARGE)
            tell_fault(file, unit.offset, "error: %s: bag %u exceeds %s", imp_limit.name, ++number,
                       describe_limit(file->decoder, ELEM_OPTION_MAX_SIZE).text);
        else if (unit.kind != UNIT_PADDING)
            tell_fault(file, unit.offset, "error: %s: expected a bag, found the octet 0x%02x",
                       (unit.kind == UNIT_STRAY_ENDLIST ? imp_stray_endlist : imp_not_a_bag).name,
                       unit.octet);
        file->top.damaged |= unit.kind == UNIT_TOO_LARGE || unit.kind == UNIT_NOT_A_BAG;
    }
    framer_clear(&framer);
}

void bag_file_read(bag_file *file, const elem_decoder *settings, const char *name, elem_octets data,
                   const diff_listener *listener)
{
    *file = (bag_file){
        .name = name,
        .data = data,
        .listener = listener,
        .decoder = damage_finder(file, settings),
        .top = {.end = (uint32_t)data.size, .code = ELEM_LIST, .implied = true},
        .bags = g_array_new(FALSE, FALSE, sizeof(filed_bag)),
        .features = g_array_new(FALSE, FALSE, sizeof(uint64_t)),
        .nodes = g_array_new(FALSE, FALSE, sizeof(node)),
    };
    find_bags(file);
    file->top.members = file->bags->len;
}

void bag_file_clear(bag_file *file)
{
    imp_bag_clear(&file->index);
    g_array_unref(file->nodes);
    g_array_unref(file->features);
    g_array_unref(file->bags);
    elem_decoder_free(file->decoder);
}

size_t bag_file_features(const void *context, uint32_t index, uint64_t *out, size_t room)
{
    const bag_file *file = context;
    const filed_bag *bag = bag_file_at(file, index);
    size_t count = MIN(room, bag->feature_count);

    memcpy(out, &g_array_index(file->features, uint64_t, bag->feature), count * sizeof *out);
    return count;
}
