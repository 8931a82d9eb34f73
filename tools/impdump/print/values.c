#include "impdump/print/values.h"

#include "base/calendar.h"
#include "lib/cli/terminal.h"

#include <arpa/inet.h>
#include <inttypes.h>

/* Larger integers would lose digits in a reader that keeps numbers as doubles. */
#define JSON_EXACT (INT64_C(1) << 53)

/* The forms that all outputs share. */
static void append_plain(GString *out, const elem_event *event)
{
    const elem_value *value = &event->value;

    switch (event->field->type) {
    case ELEM_TYPE_INT:
        text_append_int(out, value->integer);
        break;
    case ELEM_TYPE_BOOLEAN:
        append_string(out, value->number != 0 ? "true" : "false");
        break;
    case ELEM_TYPE_BYTES:
        text_append_hex(out, value->octets);
        break;
    case ELEM_TYPE_IPV4:
        text_append_ipv4(out, (uint32_t)value->number);
        break;
    case ELEM_TYPE_TIME:
        calendar_append_rfc3339(out, value->time);
        break;
    case ELEM_TYPE_DURATION:
        calendar_append_seconds(out, value->integer);
        break;
    default:
        text_append_uint(out, value->number);
        break;
    }
}

void value_append_readable(GString *out, const elem_event *event, size_t limit)
{
    const elem_field *field = event->field;
    const char *name = elem_field_value_name(field, event->value.number);
    bool has_octets = field->type == ELEM_TYPE_STRING || field->type == ELEM_TYPE_BYTES;

    if (field->type == ELEM_TYPE_STRING)
        text_abridge(out, event->value.octets, TEXT_DISPLAY, limit);
    else if (field->type == ELEM_TYPE_BYTES)
        text_append_hex(out, octets_at(event->value.octets, (span){0, limit}));
    else if ((field->flags & ELEM_FIELD_HEX) != 0)
        g_string_append_printf(out, "0x%04" PRIx64, event->value.number);
    else
        append_plain(out, event);
    if (has_octets && event->value.octets.size > limit)
        g_string_append_printf(out, " (%zu octets in all)", event->value.octets.size);
    if (name != NULL)
        g_string_append_printf(out, " (%s)", name);
    if (field->type == ELEM_TYPE_DURATION)
        append_string(out, " s");
}

void value_append_field(GString *out, const elem_event *event)
{
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    const elem_field *field = event->field;
    const elem_value *value = &event->value;

    if (field->type == ELEM_TYPE_PROTOCOL) {
        append_string(out, field->name);
    } else if (!field_has_value(field)) {
        g_string_append_c(out, '1');
    } else if (field->type == ELEM_TYPE_STRING) {
        text_escape(out, value->octets, TEXT_DISPLAY);
    } else if (field->type == ELEM_TYPE_BOOLEAN) {
        text_append_uint(out, value->number);
    } else if (field->type == ELEM_TYPE_TIME) {
        calendar_time t = calendar_from_time(value->time);

        g_string_append_printf(out, "%.3s %2u, %u %02u:%02u:%02u.%09u UTC",
                               months + (size_t)3 * (t.month - 1), t.day, t.year, t.hour, t.minute,
                               t.second, t.nanosecond);
    } else if (field->type == ELEM_TYPE_DURATION) {
        uint64_t size = value->integer < 0 ? 0 - value->number : value->number;

        g_string_append_printf(out, "%s%" PRIu64 ".%09" PRIu64, value->integer < 0 ? "-" : "",
                               size / NANOSECONDS, size % NANOSECONDS);
    } else if ((field->flags & ELEM_FIELD_HEX) != 0) {
        g_string_append_printf(out, "0x%0*" PRIx64, (int)(2 * event->length), value->number);
    } else {
        append_plain(out, event);
    }
}

void value_append_cell(GString *out, const elem_event *event)
{
    if (field_has_value(event->field) && event->field->type != ELEM_TYPE_STRING)
        append_plain(out, event);
    else
        value_append_field(out, event);
}

void json_append_string(GString *out, elem_octets text)
{
    text_escape(g_string_append_c(out, '"'), text, TEXT_JSON);
    g_string_append_c(out, '"');
}

void value_append_json(GString *out, const elem_event *event)
{
    elem_type type = event->field->type;
    const elem_value *value = &event->value;
    bool quoted = type == ELEM_TYPE_BYTES || type == ELEM_TYPE_IPV4 || type == ELEM_TYPE_TIME ||
                  (type == ELEM_TYPE_UINT && value->number >= JSON_EXACT);

    if (type == ELEM_TYPE_STRING) {
        json_append_string(out, value->octets);
        return;
    }
    if (quoted)
        g_string_append_c(out, '"');
    append_plain(out, event);
    if (quoted)
        g_string_append_c(out, '"');
}

static void append_address(GString *out, const endpoints *ends, bool sender)
{
    const uint8_t *address = sender ? ends->source : ends->destination;
    char text[INET6_ADDRSTRLEN];

    if (ends->address_size == 4)
        text_append_ipv4(out, get_u32(address));
    else if (inet_ntop(AF_INET6, address, text, sizeof text) != NULL)
        append_string(out, text);
}

void append_endpoint(GString *out, const endpoints *ends, bool sender)
{
    bool bracketed = ends->address_size != 4;

    append_address(append_string(out, bracketed ? "[" : ""), ends, sender);
    text_append_uint(append_string(out, bracketed ? "]:" : ":"),
                     sender ? ends->source_port : ends->destination_port);
}

const char *severity_name(elem_severity severity)
{
    static const char *const names[] = {"", "note", "warning", "error"};

    return names[severity];
}

void append_diagnostic(GString *out, const elem_event *event, bool colour)
{
    const elem_field *field = event->field;

    append_tint(out, colour, (tint)field->severity);
    g_string_append_printf(out, "%s: %s:", severity_name(field->severity), field->name);
    append_tint(out, colour, TINT_PLAIN);
    g_string_append_printf(out, " %s (%s)", event->text, field->section);
}
