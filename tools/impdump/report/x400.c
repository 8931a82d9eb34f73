#include "impdump/report/x400.h"

#include "impdump/report/record.h"
#include "mixer/fields.h"
#include "mule/fields.h"
#include "x400/equivalents.h"

/* The record holds a parameter's keyword under this key until its value comes. */
#define PENDING "keyword"

void report_x400_select(elem_decoder *decoder)
{
    static const elem_field *const fields[] = {
        &mule_parameter,        &mule_keyword,    &mule_value,     &mixer_prevent_report,
        &mixer_generate_report, &mixer_alternate, &mixer_disclose, &mixer_content_return};

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        elem_decoder_select(decoder, fields[i], true);
}

static void add_entry(json_t *mail, const GString *given, const GString *becomes,
                      bool per_recipient)
{
    json_t *recipients = json_object_get(mail, "recipients");
    json_t *entry = json_pack("{s:o, s:o}", "given", json_of_text(octets_of_buffer(given)),
                              "becomes", json_of_text(octets_of_buffer(becomes)));

    if (per_recipient && recipients != NULL)
        json_object_set(entry, "recipient",
                        json_array_get(recipients, json_array_size(recipients) - 1));
    member_append(mail, "in_x400", entry);
}

void report_x400_note(json_t *mail, const elem_event *event)
{
    const elem_field *field = event->field;

    if (field == &mule_keyword)
        json_object_set_new(mail, PENDING, json_of_text(event->value.octets));
    if (field == &mule_parameter)
        json_object_del(mail, PENDING);
    if (field != &mule_value && field->id / VOCABULARY_MAX_ROWS != VOCABULARY_MIXER)
        return;

    const char *keyword = member_text(mail, PENDING);
    GString *given = g_string_new(field == &mule_value ? keyword : field->label);
    GString *becomes = g_string_new(NULL);

    if (field == &mule_value
            ? x400_append_parameter(becomes, octets_of_string(keyword), event->value.octets)
            : x400_append_heading(becomes, field, event->value)) {
        if (field->type == ELEM_TYPE_STRING)
            append_octets(g_string_append(given, field == &mule_value ? "=" : ": "),
                          event->value.octets);
        add_entry(mail, given, becomes, field == &mule_value);
    }
    buffer_free(becomes);
    buffer_free(given);
}
