#include "lib/catalogue/decoded_value.h"

#include "base/text.h"
#include "lib/capture/payloads.h"
#include "lib/capture/reader.h"
#include "lib/catalogue/element_value.h"
#include "lib/cli/kinds.h"
#include "mule/cdt.h"

/* A key whose value is an array of all that libelem reports for one field. */
typedef struct value_key {
    const char *name;
    const char *field;
} value_key;

static const value_key envelope_keys[] = {
    {"from", "mule.from"},
    {"to", "mule.rcpt"},
    {"parameter_keywords", "mule.parameter.keyword"},
    {"parameter_values", "mule.parameter.value"},
    {0},
};

static const value_key mixer_keys[] = {
    {"trace_times", "mixer.trace.time"},     {"supersedes", "mixer.supersedes"},
    {"statuses", "mixer.dsn.status"},        {"reasons", "mixer.dsn.reason"},
    {"diagnostics", "mixer.dsn.diagnostic"}, {0},
};

static const value_key p1_keys[] = {
    {"kinds", "mixer.p1.kind"},
    {"identifiers", "mixer.p1.identifier"},
    {0},
};

static const value_key news_keys[] = {
    {"message_ids", "netnews.message_id"},
    {"newsgroups", "netnews.newsgroup"},
    {"subjects", "netnews.subject"},
    {"dates", "netnews.date"},
    {0},
};

typedef struct collection {
    const value_key *keys;
    json_t *value;
} collection;

static json_t *value_of_event(const elem_event *event)
{
    if (event->field->type == ELEM_TYPE_TIME)
        return json_integer(event->value.time.seconds);
    if (event->field->type != ELEM_TYPE_STRING)
        return json_integer((json_int_t)event->value.number);

    GString *text = g_string_new(NULL);

    text_append_utf8(text, event->value.octets);

    json_t *value = json_stringn(text->str, text->len);

    buffer_free(text);
    return value;
}

static void collect_field(const elem_event *event, void *context)
{
    const collection *self = context;

    for (const value_key *key = self->keys; event->kind == ELEM_EVENT_ITEM && key->name != NULL;
         key++) {
        if (strcmp(event->field->name, key->field) == 0)
            json_array_append_new(json_object_get(self->value, key->name), value_of_event(event));
    }
}

static json_t *fields_value(const value_key *keys, elem_octets data)
{
    collection self = {keys, json_object()};
    elem_decoder *decoder = elem_decoder_new(collect_field, &self);

    for (const value_key *key = keys; key->name != NULL; key++)
        json_object_set_new(self.value, key->name, json_array());
    elem_decode(decoder, elem_detect(data.data, data.size), data.data, data.size);
    elem_decoder_free(decoder);
    return self.value;
}

static json_t *cdt_value(elem_octets data)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    json_t *value = NULL;
    cdt opened;

    cdt_open(&opened, decoder, data);
    if (cdt_is_whole(&opened) && !opened.content_type.is_oid)
        value = json_pack("{s:I, s:o}", "content_type", (json_int_t)opened.content_type.number,
                          "content", json_of_octets(cdt_payload(&opened)));
    cdt_clear(&opened);
    elem_decoder_free(decoder);
    return value;
}

static json_t *pmul_value(elem_octets capture)
{
    payloads carried = payloads_read(capture);
    json_t *value = carried.datagrams->len > 0 ? json_pack("{s:[]}", "messages") : NULL;

    for (guint i = 0; value != NULL && i < carried.messages->len; i++)
        json_array_append_new(json_object_get(value, "messages"),
                              json_of_octets(octets_of_buffer(carried.messages->pdata[i])));
    payloads_clear(&carried);
    return value;
}

typedef struct value_form {
    const char *layer;
    int kind;
    json_t *(*read)(elem_octets data); /* or NULL, for the keys */
    const value_key *keys;
} value_form;

static const value_form forms[] = {
    {"elements", ELEM_KIND_IMP, element_value, NULL},
    {"CompressedData", ELEM_KIND_CDT, cdt_value, NULL},
    {"envelope", ELEM_KIND_CDT, NULL, envelope_keys},
    {"envelope", ELEM_KIND_MULE, NULL, envelope_keys},
    {"pmul", KIND_CAPTURE, pmul_value, NULL},
    {"mixer", ELEM_KIND_CDT, NULL, mixer_keys},
    {"mixer", ELEM_KIND_MAIL, NULL, mixer_keys},
    {"p1", ELEM_KIND_P1, NULL, p1_keys},
    {"news", ELEM_KIND_NEWS, NULL, news_keys},
};

/* `layer_name` is empty for any. */
static const value_form *form_for(elem_octets layer_name, elem_octets data)
{
    int kind = capture_detect(data) ? KIND_CAPTURE : (int)elem_detect(data.data, data.size);

    if (kind == ELEM_KIND_UNKNOWN)
        kind = ELEM_KIND_IMP;
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        if (forms[i].kind == kind &&
            (layer_name.size == 0 || octets_are(layer_name, forms[i].layer)))
            return &forms[i];
    }
    return NULL;
}

bool decoded_value_suits(elem_octets layer_name, elem_octets data)
{
    return form_for(layer_name, data) != NULL;
}

json_t *decoded_value(elem_octets layer_name, elem_octets data)
{
    const value_form *form = form_for(layer_name, data);

    form = form != NULL ? form : form_for(NO_OCTETS, data);
    if (form == NULL)
        return NULL;
    return form->read != NULL ? form->read(data) : fields_value(form->keys, data);
}

GString *decoded_value_text(const json_t *value)
{
    char *line = json_dumps(value, JSON_ENSURE_ASCII | JSON_ENCODE_ANY);
    GString *text = g_string_append_c(g_string_new(line), '\n');

    free(line);
    return text;
}
