#include "items.h"

#include "base/calendar.h"
#include "frames.h"
#include "registry.h"

span item_span(tvbuff_t *tvb, const elem_event *event)
{
    size_t size = tvb_captured_length(tvb);

    /* Wireshark refuses even an empty item that stands at the end of its buffer. */
    if (event->offset >= size)
        return NOWHERE;
    return (span){event->offset, MIN(event->length, size - event->offset)};
}

/* Text from the wire as a string that Wireshark accepts, in the packet's memory. */
static const char *item_string(packet_info *pinfo, elem_octets text)
{
    GString *escaped = g_string_sized_new(text.size);

    text_escape(escaped, text, TEXT_VALUE);

    const char *string = wmem_strndup(pinfo->pool, escaped->str, escaped->len);

    buffer_free(escaped);
    return string;
}

/* It goes by the type that the field has in Wireshark, since a borrowed one may be narrower. */
static proto_item *add_value(proto_tree *tree, int hf, tvbuff_t *tvb, span at, packet_info *pinfo,
                             const elem_event *event)
{
    const elem_value *value = &event->value;
    int start = (int)at.offset;
    int length = (int)at.length;
    nstime_t time;

    switch (proto_registrar_get_ftype(hf)) {
    case FT_PROTOCOL:
    case FT_NONE:
        return proto_tree_add_item(tree, hf, tvb, start, length, ENC_NA);
    case FT_BOOLEAN:
        /* All ones, so that any mask finds it set. */
        return proto_tree_add_boolean(tree, hf, tvb, start, length,
                                      value->number != 0 ? UINT32_MAX : 0);
    case FT_UINT64:
        return proto_tree_add_uint64(tree, hf, tvb, start, length, value->number);
    case FT_INT64:
        return proto_tree_add_int64(tree, hf, tvb, start, length, value->integer);
    case FT_STRING:
        return proto_tree_add_string(tree, hf, tvb, start, length,
                                     item_string(pinfo, value->octets));
    case FT_BYTES:
        return proto_tree_add_bytes_with_length(tree, hf, tvb, start, length, value->octets.data,
                                                (int)value->octets.size);
    case FT_IPv4:
        return proto_tree_add_ipv4(tree, hf, tvb, start, length, g_htonl((uint32_t)value->number));
    case FT_ABSOLUTE_TIME:
        time.secs = (time_t)value->time.seconds;
        time.nsecs = value->time.nanoseconds;
        return proto_tree_add_time(tree, hf, tvb, start, length, &time);
    case FT_RELATIVE_TIME:
        time.secs = (time_t)(value->integer / NANOSECONDS);
        time.nsecs = (int)(value->integer % NANOSECONDS);
        return proto_tree_add_time(tree, hf, tvb, start, length, &time);
    default:
        return proto_tree_add_uint(tree, hf, tvb, start, length, (uint32_t)value->number);
    }
}

proto_item *item_add(proto_tree *tree, tvbuff_t *tvb, packet_info *pinfo, const elem_event *event)
{
    const elem_field *field = event->field;
    elem_event link = *event;

    if (field->type == ELEM_TYPE_FRAME) {
        link.value.number = frames_number_of((uint32_t)event->value.number);
        event = &link;
    }
    if (tree == NULL || (field->type == ELEM_TYPE_FRAME && link.value.number == 0))
        return NULL;

    proto_item *item =
        add_value(tree, registry_of(field)->hf, tvb, item_span(tvb, event), pinfo, event);
    bool has_text = event->text != NULL && *event->text != '\0';

    if (event->label != NULL)
        proto_item_set_text(item, "%s", event->label);
    if (has_text)
        proto_item_append_text(item, "%s %s", field->type == ELEM_TYPE_PROTOCOL ? "," : ":",
                               event->text);
    if ((field->flags & ELEM_FIELD_GENERATED) != 0)
        proto_item_set_generated(item);
    return item;
}
