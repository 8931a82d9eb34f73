#include "imp/document_form_show.h"

#include "imp/date.h"
#include "imp/document_body.h"
#include "imp/fields.h"

static const elem_field *const header_fields[FORM_BODY] = {
    [FORM_DATE] = &imp_document_date,
    [FORM_SENDER] = &imp_document_sender,
    [FORM_FROM] = &imp_document_from,
    [FORM_TO] = &imp_document_to,
    [FORM_CC] = &imp_document_cc,
    [FORM_BCC] = &imp_document_bcc,
    [FORM_REPLY_TO] = &imp_document_reply_to,
    [FORM_COMMENTS] = &imp_document_comments,
    [FORM_MESSAGE_ID] = &imp_document_message_id,
    [FORM_IN_REPLY_TO] = &imp_document_in_reply_to,
    [FORM_REFERENCES] = &imp_document_references,
    [FORM_KEYWORDS] = &imp_document_keywords,
};

static const elem_field *const mailbox_fields[MAILBOX_COUNT] = {
    &imp_document_user,  &imp_document_host,   &imp_document_net,     &imp_document_mpm,
    &imp_document_port,  &imp_document_person, &imp_document_group,   &imp_document_org,
    &imp_document_city,  &imp_document_state,  &imp_document_country, &imp_document_zip,
    &imp_document_phone,
};

static const elem_field *const medium_fields[MEDIUM_COUNT] = {
    &imp_part_protocol, &imp_part_version, &imp_part_vocoder, &imp_part_device, &imp_part_file_name,
};

static const elem_field *const pointer_fields[POINTER_COUNT] = {
    &imp_pointer_net,      &imp_pointer_host,    &imp_pointer_file,   &imp_pointer_user,
    &imp_pointer_password, &imp_pointer_account, &imp_pointer_format,
};

/* A value of another type than its field's is left to the elements. */
static void show_value(elem_decoder *out, const elem_field *field, const imp_value *value)
{
    if (field->type == ELEM_TYPE_INT && value_is_number(value))
        report_integer(out, field, value_data_span(value), value->element.value);
    else if (field->type == ELEM_TYPE_STRING && value_is_string(value))
        report_octets(out, field, value_data_span(value), value->element.data);
}

static void show_mailbox(const document_form *form, const elem_field *field, const imp_value *list)
{
    elem_decoder *out = form->reader->bag->out;
    GString *text = report_buffer(out);
    form_mailbox mailbox;

    form_read_mailbox(form, list, &mailbox);
    form_append_mailbox(text, &mailbox);
    report_open_octets(out, field, value_span(list), octets_of_buffer(text));
    for (size_t i = 0; i < MAILBOX_COUNT; i++) {
        if (i != MAILBOX_MPM) {
            show_value(out, mailbox_fields[i], &mailbox.pairs[i]);
        } else if (mailbox.mpm.well_formed) {
            imp_append_mpm(report_buffer(out), &mailbox.mpm);
            report_octets(out, mailbox_fields[i], value_data_span(&mailbox.mpm.address),
                          octets_of_buffer(text));
        }
    }
    report_close(out, field, value_span(list));
}

static void show_header(const document_form *form)
{
    elem_decoder *out = form->reader->bag->out;
    form_others others = form_others_of(form);
    imp_value item;
    elem_time time;
    span at;

    for (form_field field = 0; field < FORM_BODY; field++) {
        form_items items = form_items_of(form, field);

        while (field != FORM_SUBJECT && form_next_item(&items, &item)) {
            if (form_field_has_mailboxes(field))
                show_mailbox(form, header_fields[field], &item);
            else
                show_value(out, header_fields[field], &item);
            if (field == FORM_DATE && imp_parse_date(item.element.data, &time))
                report_time(out, &imp_document_time, value_data_span(&item), time);
        }
    }
    while (wants(out, &imp_document_other) && form_next_other(&others, report_buffer(out), &at))
        report_octets(out, &imp_document_other, at, octets_of_buffer(out->text));
}

static void show_data(const body_part *part)
{
    elem_decoder *out = part->reader->bag->out;
    imp_members items = body_items_of(part);
    imp_value item;

    while (part->form == DATA_PARAGRAPHS && document_next_member(part->reader, &items, &item))
        show_value(out, &imp_document_paragraph, &item);
    if (part->form == DATA_BITS) {
        bit_count count = body_count_bits(part);

        report_number(out, &imp_part_units, value_span(&part->data), count.units);
        report_number(out, &imp_part_bits, value_span(&part->data), count.bits);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): body_next_part bounds the depth. */
static void show_part(const elem_field *field, body_part *part)
{
    elem_decoder *out = part->reader->bag->out;
    bool is_pointer = part->kind == BODY_POINTER;
    body_part inner;

    report_open_octets(out, field, value_span(&part->whole),
                       octets_of_string(body_kind_names[part->kind]));
    if (value_is(&part->name, ELEM_NAME))
        show_value(out, &imp_part_name, &part->name);
    for (size_t i = 0; i < (is_pointer ? POINTER_COUNT : MEDIUM_COUNT); i++)
        show_value(out, is_pointer ? pointer_fields[i] : medium_fields[i], &part->pairs[i]);
    show_data(part);
    while (body_next_part(part, &inner))
        show_part(&imp_document_part, &inner);
    report_close(out, field, value_span(&part->whole));
}

void form_show(const document_form *form)
{
    body_part body;

    show_header(form);
    body_read(&body, form->reader, &form->fields[FORM_BODY]);
    show_part(&imp_document_body, &body);
}
