#include "imp/document_form.h"

#include "element/value.h"
#include "imp/document_body.h"

static const char *const field_names[FORM_COUNT + 1] = {
    "DATE",    "SENDER",   "FROM",       "TO",          "CC",         "BCC",      "REPLY-TO",
    "SUBJECT", "COMMENTS", "MESSAGE-ID", "IN-REPLY-TO", "REFERENCES", "KEYWORDS", "BODY"};

static const char *const mailbox_names[MAILBOX_COUNT + 1] = {
    "USER", "HOST", "NET",   "MPM",     "PORT", "PERSON", "GROUP",
    "ORG",  "CITY", "STATE", "COUNTRY", "ZIP",  "PHONE"};

/* One item may stand in place of a list. Section 2.1 has REFERENCES so, and section 2.2 as a list.
 */
form_items form_items_of(const document_form *form, form_field field)
{
    const imp_value *value = &form->fields[field];
    bool may_be_list = form_field_has_mailboxes(field) || field == FORM_REFERENCES;

    return (form_items){form, field,
                        may_be_list && value_is(value, ELEM_LIST)
                            ? imp_members_of(form->reader->bag, value)
                            : imp_members_alone(form->reader->bag, value)};
}

static bool has_type_of(form_field field, const imp_value *item)
{
    return form_field_has_mailboxes(field) ? value_is(item, ELEM_PROPLIST) : value_is_string(item);
}

bool form_next_item(form_items *items, imp_value *item)
{
    while (document_next_member(items->form->reader, &items->members, item)) {
        if (has_type_of(items->field, item))
            return true;
    }
    return false;
}

static bool is_read_whole(const document_form *form, form_field field)
{
    form_items items = form_items_of(form, field);
    bool whole = form->fields[field].readable;
    imp_value item;

    while (whole && document_next_member(form->reader, &items.members, &item))
        whole = has_type_of(field, &item);
    return whole;
}

bool form_read(document_form *form, const document_reader *reader, const imp_value *document)
{
    imp_value item;

    form->reader = reader;
    form->whole = *document;
    document_find_pairs(reader, document, field_names, form->fields);
    if (!form->fields[FORM_BODY].present)
        return false;
    for (form_field field = 0; field < FORM_BODY; field++) {
        form_items items = form_items_of(form, field);

        if (form_next_item(&items, &item))
            return true;
    }

    body_part body;

    body_read(&body, reader, &form->fields[FORM_BODY]);
    return body.kind != BODY_LIST && body.kind != BODY_OTHER;
}

form_others form_others_of(const document_form *form)
{
    return (form_others){form, imp_members_of(form->reader->bag, &form->whole), 0};
}

bool form_next_other(form_others *others, GString *text, span *at)
{
    imp_value name;
    imp_value value;

    while (imp_next_pair(&others->members, &name, &value)) {
        int field = text_keyword(value_text(&name), field_names);
        bool is_first = field >= 0 && (others->seen & 1U << field) == 0;

        others->seen |= is_first ? 1U << field : 0;
        value = document_resolve(others->form->reader, value);
        if (!value_is(&name, ELEM_NAME) || !value.readable ||
            (is_first && (field == FORM_BODY || is_read_whole(others->form, (form_field)field))))
            continue;
        append_octets(text, name.element.data);
        g_string_append(text, ": ");
        if (value_is_string(&value))
            append_octets(text, value.element.data);
        else
            value_append_typed(text, &value.element);
        *at = value_span(&value);
        return true;
    }
    return false;
}

void form_read_mailbox(const document_form *form, const imp_value *list, form_mailbox *mailbox)
{
    document_find_pairs(form->reader, list, mailbox_names, mailbox->pairs);
    mailbox->mpm = imp_read_mpm(form->reader->bag, &mailbox->pairs[MAILBOX_MPM]);
}

void form_append_mailbox(GString *out, const form_mailbox *mailbox)
{
    elem_octets group = value_text(&mailbox->pairs[MAILBOX_GROUP]);
    elem_octets person = value_text(&mailbox->pairs[MAILBOX_PERSON]);
    elem_octets user = value_text(&mailbox->pairs[MAILBOX_USER]);
    elem_octets host = value_text(&mailbox->pairs[MAILBOX_HOST]);

    append_octets(out, group);
    g_string_append(out, group.size > 0 && person.size + user.size > 0 ? ": " : "");
    append_octets(out, person);
    if (user.size == 0)
        return;
    g_string_append(out, person.size > 0 ? " <" : "");
    append_octets(out, user);
    if (host.size > 0)
        append_octets(g_string_append_c(out, '@'), host);
    else if (mailbox->mpm.well_formed)
        imp_append_mpm(g_string_append_c(out, '@'), &mailbox->mpm);
    g_string_append(out, person.size > 0 ? ">" : "");
}
