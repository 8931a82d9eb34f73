#include "impfuzz/mutate/exercise.h"

#include "base/hash.h"
#include "lib/capture/feed.h"

#include <stdlib.h>

enum {
    MAX_SOURCES = 8
};

typedef struct inspection {
    size_t sizes[MAX_SOURCES];
    size_t sources;
    GPtrArray *open;
    uint64_t digest; /* so that every octet of every value is read */
    bool (*is_sought)(const elem_field *error);
    verdict found;
} inspection;

static void require(bool kept, const char *promise, const elem_event *event)
{
    if (kept)
        return;
    g_printerr("libelem broke its promise that %s, at %s\n", promise,
               event->field != NULL ? event->field->name : "a source");
    abort();
}

static bool is_safe_text(const char *text)
{
    /* The C1 controls are 0xc2 with a second octet below 0xa0. */
    for (const uint8_t *c = (const uint8_t *)text; c != NULL && *c != 0; c++) {
        if (*c < ' ' || *c == 0x7f || (*c == 0xc2 && c[1] < 0xa0))
            return false;
    }
    return text == NULL || g_utf8_validate(text, -1, NULL);
}

static void inspect_field(inspection *self, const elem_event *event)
{
    const elem_field *field = event->field;

    require(event->offset <= self->sizes[self->sources] &&
                event->length <= self->sizes[self->sources] - event->offset,
            "a field lies in its source", event);
    if (event->kind == ELEM_EVENT_OPEN)
        g_ptr_array_add(self->open, GUINT_TO_POINTER(field->id));
    if (event->kind == ELEM_EVENT_CLOSE)
        require(self->open->len > 0 && GPOINTER_TO_UINT(g_ptr_array_remove_index(
                                           self->open, self->open->len - 1)) == field->id,
                "groups nest", event);
    if (field->type == ELEM_TYPE_STRING || field->type == ELEM_TYPE_BYTES)
        self->digest = hash_octets(self->digest, event->value.octets);
    if (field->severity == ELEM_SEVERITY_ERROR && self->found.error == NULL)
        self->found.error = field;
    if (field->severity == ELEM_SEVERITY_ERROR && self->found.sought == NULL &&
        self->is_sought != NULL && self->is_sought(field))
        self->found.sought = field;
    self->found.has_warning |= field->severity == ELEM_SEVERITY_WARNING;
}

static void inspect(const elem_event *event, void *context)
{
    inspection *self = context;

    require(is_safe_text(event->label) && is_safe_text(event->text) && is_safe_text(event->path),
            "texts are UTF-8 without control characters", event);
    if (event->kind == ELEM_EVENT_ENTER) {
        require(++self->sources < MAX_SOURCES, "sources nest only a few deep", event);
        self->sizes[self->sources] = event->value.octets.size;
    } else if (event->kind == ELEM_EVENT_LEAVE) {
        require(self->sources-- > 0, "sources nest", event);
    } else {
        inspect_field(self, event);
    }
}

static verdict run(elem_decoder *decoder, inspection *self, elem_kind kind, elem_octets data,
                   bool hindsight)
{
    self->open = g_ptr_array_new();
    if (!elem_decode(decoder, kind, data.data, data.size))
        self->found.damaged_capture = !feed_input(decoder, data, hindsight);
    require(self->open->len == 0 && self->sources == 0, "every group and source ends",
            &(elem_event){0});
    g_ptr_array_unref(self->open);
    elem_decoder_free(decoder);
    return self->found;
}

verdict exercise_judge(elem_octets data, bool (*is_sought)(const elem_field *error))
{
    inspection self = {.is_sought = is_sought};

    return run(elem_decoder_new(inspect, &self), &self, ELEM_KIND_UNKNOWN, data, false);
}

void exercise(elem_kind kind, elem_octets data)
{
    exercise_within(kind, data, FUZZ_MAX_SIZE);
}

void exercise_within(elem_kind kind, elem_octets data, uint64_t max_size)
{
    inspection self = {0};
    elem_decoder *decoder = feed_decoder_new(inspect, &self);
    uint64_t way = hash_number(0, data.size);

    elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, max_size);
    elem_decoder_set(decoder, ELEM_OPTION_EXPAND, way % 3 == 0);
    elem_decoder_set(decoder, ELEM_OPTION_EXTRACT, way % 4 == 0);
    if (way % 5 == 0)
        elem_decoder_select(decoder, NULL, false);
    if (way % 7 == 0) {
        elem_decoder_set(decoder, ELEM_OPTION_MAX_STATE, 1024 + way % 8192);
        elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, data.size / 2 + way % (data.size + 1) + 1);
    }
    if (way % 11 == 0)
        elem_decoder_set(decoder, ELEM_OPTION_MAX_DEPTH, 1 + way % 6);
    run(decoder, &self, kind, data, way % 2 == 0);
}
