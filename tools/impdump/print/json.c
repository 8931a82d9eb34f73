/*
 * -T json: an object, on one line, for each bag, PDU or mail. It mirrors the tree: a field's key is
 * the last part of its name, a group is an object, and a field that repeats is an array.
 */
#include "base/calendar.h"
#include "imp/fields.h"
#include "impdump/print/json_elements.h"
#include "impdump/print/values.h"
#include "lib/cli/output.h"
#include "mule/fields.h"
#include "pmul/fields.h"

enum {
    MAX_DIAGNOSTICS = 10000 /* on one line; they are held until it ends */
};

typedef struct object {
    const elem_field *array; /* the field whose array is open in it */
    bool has_members;
} object;

typedef struct json {
    printer base;
    GString
        *keys[FIELD_ID_LIMIT]; /* of the fields that are shown, each with its quotes and colon */
    GArray *objects;           /* those that are open */
    GString *diagnostics;
    size_t diagnostic_count;
    bool in_wrapper;
} json;

static object *innermost(const json *self)
{
    return &g_array_index(self->objects, object, self->objects->len - 1);
}

static void end_array(const json *self, GString *out)
{
    if (innermost(self)->array != NULL)
        g_string_append_c(out, ']');
    innermost(self)->array = NULL;
}

static GString *begin_member(const json *self, GString *out)
{
    end_array(self, out);
    if (innermost(self)->has_members)
        g_string_append_c(out, ',');
    innermost(self)->has_members = true;
    return out;
}

static inline GString *add_key(const json *self, GString *out, const char *key)
{
    g_string_append_c(begin_member(self, out), '"');
    return append_string(append_string(out, key), "\":");
}

static void add_member(const json *self, GString *out, const elem_field *field)
{
    if (innermost(self)->array == field) {
        g_string_append_c(out, ',');
        return;
    }
    append_octets(begin_member(self, out), octets_of_buffer(self->keys[field->id]));
    if ((field->flags & ELEM_FIELD_REPEATS) != 0) {
        innermost(self)->array = field;
        g_string_append_c(out, '[');
    }
}

static void open_object(json *self, GString *out)
{
    g_string_append_c(out, '{');
    g_array_set_size(self->objects, self->objects->len + 1);
}

static void open_line(json *self, GString *out, const scene *at, const char *type)
{
    open_object(self, out);
    text_append_uint(add_key(self, out, "version"), JSON_VERSION);
    json_append_string(add_key(self, out, "type"), octets_of_string(type));
    if (at->packet.frame == 0) {
        if (at->several_inputs)
            json_append_string(add_key(self, out, "file"), octets_of_string(at->input));
        return;
    }
    text_append_uint(append_string(add_key(self, out, "frame"), "{\"number\":"), at->packet.frame);
    calendar_append_rfc3339(append_string(out, ",\"time\":\""),
                            time_of_nanoseconds(at->packet.time));
    if (at->ends.address_size != 0) {
        append_endpoint(append_string(out, "\",\"source\":\""), &at->ends, true);
        append_endpoint(append_string(out, "\",\"destination\":\""), &at->ends, false);
    }
    append_string(out, "\"}");
}

static void close_object(json *self, GString *out)
{
    bool is_line = self->objects->len == 1;

    if (is_line && self->diagnostic_count > 0) {
        append_octets(g_string_append_c(add_key(self, out, "diagnostics"), '['),
                      octets_of_buffer(self->diagnostics));
        g_string_append_c(out, ']');
        if (self->diagnostic_count > MAX_DIAGNOSTICS)
            text_append_uint(add_key(self, out, "diagnostics_omitted"),
                             self->diagnostic_count - MAX_DIAGNOSTICS);
        g_string_truncate(self->diagnostics, 0);
        self->diagnostic_count = 0;
    }
    end_array(self, out);
    append_string(out, is_line ? "}\n" : "}");
    g_array_set_size(self->objects, self->objects->len - 1);
}

static void add_diagnostic(json *self, const scene *at, const elem_event *event)
{
    GString *out = self->diagnostics;
    const elem_field *field = event->field;

    if (self->diagnostic_count++ >= MAX_DIAGNOSTICS)
        return;
    g_string_append_printf(out,
                           "%s{\"name\":\"%s\",\"severity\":\"%s\",\"offset\":%zu,\"length\":%zu",
                           out->len > 0 ? "," : "", field->name, severity_name(field->severity),
                           scene_offset(at, event), event->length);
    if (at->source_count > 0)
        json_append_string(append_string(out, ",\"in\":"),
                           octets_of_string(scene_source(at)->name));
    if (event->path != NULL)
        json_append_string(append_string(out, ",\"path\":"), octets_of_string(event->path));
    json_append_string(append_string(out, ",\"text\":"), octets_of_string(event->text));
    json_append_string(append_string(out, ",\"section\":"), octets_of_string(field->section));
    g_string_append_c(out, '}');
}

static void open_group(json *self, GString *out, const scene *at, const elem_event *event)
{
    const elem_field *field = event->field;
    bool is_line = self->objects->len == 0;

    if (is_line) {
        open_line(self, out, at, field->name);
    } else {
        add_member(self, out, field);
        open_object(self, out);
    }
    if (field == &imp_protocol || field == &imp_padding || field == &imp_message_group) {
        text_append_uint(add_key(self, out, "offset"), scene_offset(at, event));
        text_append_uint(add_key(self, out, "length"), event->length);
    }
    if (field->type == ELEM_TYPE_STRING)
        value_append_json(add_key(self, out, "value"), event);
    if (event->text != NULL && (is_line || (field->flags & ELEM_FIELD_MESSAGE) != 0))
        json_append_string(add_key(self, out, "summary"), octets_of_string(event->text));
}

/* The group `mule` of X.400 adds no level: see mule_is_wrapper. */
static bool is_inside_wrapper(json *self, const elem_event *event)
{
    if (mule_is_wrapper(event))
        self->in_wrapper = event->kind == ELEM_EVENT_OPEN;
    return self->in_wrapper && event->field == &mule_protocol;
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    json *self = (json *)base;
    GString *out = output_buffer();
    const elem_field *field = event->field;

    if (field->type == ELEM_TYPE_DIAGNOSTIC) {
        add_diagnostic(self, at, event);
        if (self->objects->len == 0) {
            open_line(self, out, at, "diagnostic");
            close_object(self, out);
        }
    } else if (self->keys[field->id] == NULL || is_inside_wrapper(self, event)) {
        return;
    } else if (event->kind == ELEM_EVENT_OPEN) {
        open_group(self, out, at, event);
    } else if (event->kind == ELEM_EVENT_CLOSE) {
        close_object(self, out);
    } else if (field == &imp_bag_content) {
        add_key(self, out, "elements");
        json_print_elements(event->value.octets,
                            (uint32_t)at->decoder->limits[ELEM_OPTION_MAX_DEPTH]);
    } else {
        add_member(self, out, field);
        value_append_json(out, event);
    }
}

static void finish(printer *base, const capture_notes *notes)
{
    json *self = (json *)base;

    (void)notes;
    g_array_unref(self->objects);
    buffer_free(self->diagnostics);
    for (size_t i = 0; i < FIELD_ID_LIMIT; i++)
        buffer_free(self->keys[i]);
}

static printer *copy(const printer *base)
{
    json *other = g_memdup2(base, sizeof *other);

    other->objects = g_array_new(FALSE, TRUE, sizeof(object));
    other->diagnostics = g_string_new(NULL);
    for (size_t i = 0; i < FIELD_ID_LIMIT; i++) {
        if (other->keys[i] != NULL)
            other->keys[i] = buffer_of(octets_of_buffer(other->keys[i]));
    }
    return &other->base;
}

/* "elements" stands for the element tree, and the part of a bag in one segment is left out. */
static bool has_key(const elem_field *field)
{
    static const elem_field *const left_out[] = {
        &imp_segment,        &imp_reassembled_in, &imp_share_tag,     &imp_share_ref,
        &imp_share_referrer, &imp_share_target,   &imp_share_preview, &imp_stream};

    for (size_t i = 0; i < G_N_ELEMENTS(left_out); i++) {
        if (field == left_out[i])
            return false;
    }
    /* From a pipe these would be lines of their own. The report has them. */
    if (g_str_has_prefix(field->name, pmul_unmatched.name))
        return false;
    return field == &imp_bag_content || ((field->flags & ELEM_FIELD_CONTENT) == 0 &&
                                         !g_str_has_prefix(field->name, imp_element.name));
}

/* The last part of the name, or the whole with "_" for "." if that part is a key of every message.
 */
static GString *key_of(const elem_field *field)
{
    const char *dot = strrchr(field->name, '.');
    GString *key = g_string_new("\"");

    append_string(key, dot == NULL || strcmp(dot, ".summary") == 0 ? field->name : dot + 1);
    g_strdelimit(key->str, ".", '_');
    return append_string(key, "\":");
}

printer *json_printer(elem_decoder *decoder, bool diagnostics_only)
{
    json *self = g_new0(json, 1);
    const elem_field *field;

    self->base = (printer){.event = on_event,
                           .finish = finish,
                           .copy = copy,
                           .shows_diagnostics = true,
                           .shows_events = diagnostics_only,
                           .hindsight = diagnostics_only ? HINDSIGHT_UNUSED : HINDSIGHT_IN_PLACE};
    self->objects = g_array_new(FALSE, TRUE, sizeof(object));
    self->diagnostics = g_string_new(NULL);
    for (size_t i = 0; !diagnostics_only && (field = elem_field_at(i)) != NULL; i++) {
        if (has_key(field)) {
            self->keys[field->id] = key_of(field);
            elem_decoder_select(decoder, field, true);
        }
    }
    return &self->base;
}
