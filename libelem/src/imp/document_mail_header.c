#include "imp/document_mail_header.h"

#include "imp/date.h"
#include "mail/date.h"
#include "mail/draft.h"
#include "mail/path.h"

/* RFC 5322 wants a domain where RFC 767 may have none. */
#define NO_DOMAIN "unknown.invalid"
#define OTHER_FIELD "X-IMP-Field"

static const char *const header_names[FORM_BODY] = {
    "Date",    "Sender",   "From",       "To",          "Cc",         "Bcc",     "Reply-To",
    "Subject", "Comments", "Message-ID", "In-Reply-To", "References", "Keywords"};

static void append_as(void (*append)(GString *, elem_octets), GString *value, elem_octets text)
{
    GString *utf8 = g_string_new(NULL);

    text_append_utf8(utf8, text);
    append(value, octets_of_buffer(utf8));
    buffer_free(utf8);
}

void document_draft_text_header(GString *out, const char *name, elem_octets text)
{
    GString *value = g_string_new(NULL);

    append_as(draft_append_text, value, text);
    draft_header(out, name, octets_of_buffer(value));
    buffer_free(value);
}

/* Any other octet becomes %XX, so that no text can end an address or begin another. */
static void append_dot_atom(GString *value, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        uint8_t c = text.data[i];

        if (c == '.' ? i > 0 && i + 1 < text.size && text.data[i - 1] != '.'
                     : c < 0x80 && is_atom_text(c))
            g_string_append_c(value, (char)c);
        else
            g_string_append_printf(value, "%%%02X", c);
    }
}

static void append_address(GString *value, const form_mailbox *mailbox)
{
    elem_octets user = value_text(&mailbox->pairs[MAILBOX_USER]);
    elem_octets host = value_text(&mailbox->pairs[MAILBOX_HOST]);
    const uint8_t *ia = mailbox->mpm.octets;

    if (text_is_ascii(user))
        draft_append_word(value, user, true);
    else
        append_dot_atom(value, user);
    g_string_append_c(value, '@');
    if (host.size > 0)
        append_dot_atom(value, host);
    else if (mailbox->mpm.form == MPM_IA && mailbox->mpm.well_formed)
        g_string_append_printf(value, "[%u.%u.%u.%u]", ia[0], ia[1], ia[2], ia[3]);
    else
        g_string_append(value, NO_DOMAIN);
}

/* A name without an address can only be written as a group that lists nobody. */
static void append_mailbox(GString *value, const form_mailbox *mailbox)
{
    elem_octets group = value_text(&mailbox->pairs[MAILBOX_GROUP]);
    elem_octets person = value_text(&mailbox->pairs[MAILBOX_PERSON]);
    bool has_address = value_text(&mailbox->pairs[MAILBOX_USER]).size > 0;

    if (group.size == 0 && !has_address)
        group = person.size > 0 ? person : octets_of_string("unnamed");
    if (group.size > 0) {
        append_as(draft_append_phrase, value, group);
        /* An encoded word must have a space after it. */
        g_string_append(value, text_is_ascii(group) ? ":" : " :");
    }
    if (has_address && person.size > 0) {
        append_as(draft_append_phrase, g_string_append(value, group.size > 0 ? " " : ""), person);
        append_address(g_string_append(value, " <"), mailbox);
        g_string_append_c(value, '>');
    } else if (has_address) {
        append_address(g_string_append(value, group.size > 0 ? " " : ""), mailbox);
    }
    g_string_append(value, group.size > 0 ? ";" : "");
}

/* The same text always gives the same identifier, so that replies find what they answer. */
static void append_identifier(GString *value, elem_octets text)
{
    size_t at = octets_find(text, 0, '@');
    bool has_domain = at > 0 && at + 1 < text.size;

    if (text.size == 0)
        return;
    g_string_append(value, value->len > 0 ? " <" : "<");
    append_dot_atom(value, has_domain ? octets_of(text.data, at) : text);
    append_dot_atom(g_string_append_c(value, '@'),
                    has_domain ? octets_from(text, at + 1) : octets_of_string(NO_DOMAIN));
    g_string_append_c(value, '>');
}

/* One text may hold several, if each is in angle brackets. */
static void append_identifiers(GString *value, elem_octets text, bool may_be_several)
{
    scanner s = {text_trim(text), 0};

    while (scan_any(&s, "<")) {
        size_t end = octets_find(s.text, s.position, '>');

        if (!may_be_several && end + 1 < s.text.size)
            break;
        append_identifier(value, octets_at(s.text, span_between(s.position, end)));
        for (s.position = end + 1; scan_any(&s, BLANKS ",");)
            continue;
    }
    append_identifier(value, scan_rest(&s));
}

static void draft_date(GString *out, elem_octets text)
{
    GString *value = g_string_new(NULL);
    calendar_time local;

    if (imp_parse_local_date(text, &local)) {
        date_append(value, &local);
        draft_header(out, header_names[FORM_DATE], octets_of_buffer(value));
    } else {
        append_octets(g_string_append(value, "DATE: "), text);
        document_draft_text_header(out, OTHER_FIELD, octets_of_buffer(value));
    }
    buffer_free(value);
}

/* Returns whether it has written a header of mailboxes or identifiers. */
static bool draft_field(GString *out, const document_form *form, form_field field, const char *name)
{
    form_items items = form_items_of(form, field);
    GString *value = g_string_new(NULL);
    form_mailbox mailbox;
    imp_value item;

    while (form_next_item(&items, &item)) {
        if (form_field_has_mailboxes(field)) {
            form_read_mailbox(form, &item, &mailbox);
            append_mailbox(g_string_append(value, value->len > 0 ? ", " : ""), &mailbox);
        } else if (field >= FORM_MESSAGE_ID && field <= FORM_REFERENCES) {
            append_identifiers(value, item.element.data, field != FORM_MESSAGE_ID);
        } else if (field == FORM_DATE) {
            draft_date(out, item.element.data);
        } else {
            document_draft_text_header(out, name, item.element.data);
        }
    }

    bool written = value->len > 0;

    if (written)
        draft_header(out, name, octets_of_buffer(value));
    buffer_free(value);
    return written;
}

void document_draft_header(GString *out, const document_form *form)
{
    form_others others = form_others_of(form);
    GString *other = g_string_new(NULL);
    span at;

    for (form_field field = 0; field < FORM_BODY; field++) {
        /* RFC 767 requires SENDER, and RFC 5322 From. */
        if (!draft_field(out, form, field, header_names[field]) && field == FORM_FROM)
            draft_field(out, form, FORM_SENDER, header_names[field]);
    }
    while (form_next_other(&others, g_string_truncate(other, 0), &at))
        document_draft_text_header(out, OTHER_FIELD, octets_of_buffer(other));
    buffer_free(other);
}
