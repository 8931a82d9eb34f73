/* No specification maps RFC 767 to mail. docs/documents.md has the mapping. */
#include "imp/document_mail.h"

#include "imp/document_body.h"
#include "imp/document_mail_header.h"
#include "imp/expand.h"
#include "mail/draft.h"

typedef struct mail_body {
    GString *out;
    size_t limit;
    size_t multiparts;
    size_t attachments;
    bool too_large;
} mail_body;

static void append_text_entity(GString *out, const GString *text)
{
    bool is_utf8 = g_utf8_validate_len(text->str, text->len, NULL);

    draft_text_body(out, octets_of_buffer(text), is_utf8 ? "UTF-8" : "ISO-8859-1");
}

static void append_paragraphs(GString *text, const body_part *part, unsigned indent)
{
    imp_members items = body_items_of(part);
    imp_value item;

    while (document_next_member(part->reader, &items, &item)) {
        if (text->len > 0)
            g_string_append(text, text->str[text->len - 1] == '\n' ? "\r\n" : "\r\n\r\n");
        g_string_append_printf(text, "%*s", (int)indent, "");
        append_octets(text, item.element.data);
    }
}

static void append_pair(GString *text, const char *before, const char *name, const imp_value *value)
{
    if (!value_is_string(value) && !value_is_number(value))
        return;
    g_string_append_printf(text, "%s%s: ", before, name);
    if (value_is_number(value))
        text_append_int(text, value->element.value);
    else
        text_escape(text, value->element.data, TEXT_DISPLAY);
}

/* As text and not as message/external-body, which a mail reader would fetch. */
static void write_pointer(const mail_body *self, const body_part *part)
{
    GString *text =
        g_string_new("This part is stored outside the document, and was not fetched.\r\n");

    for (size_t i = 0; i < POINTER_COUNT; i++) {
        if (i != POINTER_PASSWORD)
            append_pair(text, "\r\n", body_pointer_names[i], &part->pairs[i]);
        else if (part->pairs[i].present)
            g_string_append(text, "\r\nPASSWORD: (in the document, and left out here)");
    }
    append_text_entity(self->out, g_string_append(text, "\r\n"));
    buffer_free(text);
}

/* Bit strings are joined, each with its padding. Returns NULL if the data cannot be had. */
static GBytes *take_data(mail_body *self, const body_part *part, const char **suffix)
{
    GBytes *closed = NULL;
    imp_value item;

    if (part->form == DATA_OTHER && !value_is_string(&part->data)) {
        closure result = part->data.readable ? imp_close(part->reader->bag, &part->data, &closed)
                                             : CLOSURE_IMPOSSIBLE;

        self->too_large |= result == CLOSURE_TOO_LARGE || result == CLOSURE_TOO_DEEP;
        *suffix = "elements";
        return closed;
    }

    GString *joined = g_string_new(NULL);

    for (imp_members items = body_items_of(part);
         document_next_member(part->reader, &items, &item);)
        append_octets(joined, item.element.data);
    *suffix = "bin";
    return g_string_free_to_bytes(joined);
}

static void write_attachment(mail_body *self, const body_part *part)
{
    const char *suffix;
    GBytes *data = take_data(self, part, &suffix);
    GString *name = g_string_new(body_kind_names[part->kind]);

    g_string_append_printf(g_string_ascii_down(name), "-%zu.%s", ++self->attachments, suffix);
    if (data != NULL)
        draft_attachment(self->out, name->str, octets_of_bytes(data));
    else
        draft_text_body(self->out,
                        octets_of_string("This part of the document cannot be read.\r\n"), "UTF-8");
    buffer_free(name);
    g_bytes_unref(data);
}

/* Appends the statements of an NLS tree. False if it has anything but text. */
/* NOLINTNEXTLINE(misc-no-recursion): body_next_part bounds the depth. */
static bool append_statements(GString *text, body_part *part, unsigned indent, size_t limit)
{
    bool only_text =
        part->kind == BODY_NLS && (part->form == DATA_NONE || part->form == DATA_PARAGRAPHS);
    body_part inner;

    if (part->form == DATA_PARAGRAPHS)
        append_paragraphs(text, part, indent);
    while (only_text && text->len <= limit && body_next_part(part, &inner))
        only_text =
            append_statements(text, &inner, indent + (part->form == DATA_NONE ? 0 : 3), limit);
    return only_text;
}

/* False if it is not all text, and so nothing has been written. */
static bool write_text(mail_body *self, body_part part)
{
    GString *text = g_string_new(NULL);
    bool is_text = part.form == DATA_PARAGRAPHS;

    if (part.kind == BODY_NLS)
        is_text = append_statements(text, &part, 0, self->limit);
    else if (is_text)
        append_paragraphs(text, &part, 0);
    if (is_text)
        append_text_entity(self->out, text);
    buffer_free(text);
    return is_text;
}

static void describe(GString *text, const body_part *part)
{
    g_string_append(text, text->len > 0 ? "; " : "");
    g_string_append(text, body_kind_names[part->kind]);
    append_pair(text, ", ", "NAME", &part->name);
    for (size_t i = 0; part->kind != BODY_POINTER && i < MEDIUM_COUNT; i++)
        append_pair(text, ", ", body_medium_names[i], &part->pairs[i]);
    if (part->form != DATA_BITS)
        return;

    bit_count count = body_count_bits(part);

    text_append_count(g_string_append(text, ", "), count.units, "unit");
    if (count.units > 0 && count.is_even)
        text_append_count(g_string_append(text, " of "), count.bits / count.units, "bit");
    else if (count.units > 0)
        g_string_append(text, " of differing lengths");
}

static size_t count_parts(body_part part, size_t enough)
{
    body_part inner;
    size_t count = 0;

    while (count < enough && body_next_part(&part, &inner))
        count++;
    return count;
}

static void write_part(mail_body *self, body_part *part);

/* NOLINTNEXTLINE(misc-no-recursion): body_next_part bounds the depth. */
static void write_multipart(mail_body *self, body_part *part)
{
    size_t number = ++self->multiparts;
    body_part inner;

    draft_open_multipart(self->out,
                         part->kind == BODY_SIMULTANEOUS ? "multipart/parallel" : "multipart/mixed",
                         number);
    if (part->form != DATA_NONE) {
        body_part own = *part;

        own.parts.end = own.parts.position;
        draft_next_part(self->out, number);
        write_part(self, &own);
    }
    while (self->out->len <= self->limit && body_next_part(part, &inner)) {
        draft_next_part(self->out, number);
        write_part(self, &inner);
    }
    draft_close_multipart(self->out, number);
}

/* NOLINTNEXTLINE(misc-no-recursion): body_next_part bounds the depth. */
static void write_part(mail_body *self, body_part *part)
{
    GString *description = g_string_new(NULL);
    body_part inner;

    describe(description, part);
    /* What only wraps one part adds no level. */
    while (part->form == DATA_NONE && part->kind != BODY_NLS && count_parts(*part, 2) == 1) {
        body_next_part(part, &inner);
        *part = inner;
        describe(description, part);
    }
    document_draft_text_header(self->out, "Content-Description", octets_of_buffer(description));
    buffer_free(description);
    if (write_text(self, *part))
        return;
    if (count_parts(*part, 1) > 0)
        write_multipart(self, part);
    else if (part->kind == BODY_POINTER)
        write_pointer(self, part);
    else if (part->form != DATA_NONE)
        write_attachment(self, part);
    else
        draft_text_body(self->out, octets_of_string(""), "UTF-8");
}

bool document_append_mail(GString *out, const document_form *form, size_t limit)
{
    mail_body self = {.out = out, .limit = limit};
    body_part body;

    document_draft_header(out, form);
    draft_string_header(out, "MIME-Version", "1.0");
    body_read(&body, form->reader, &form->fields[FORM_BODY]);
    write_part(&self, &body);
    return !self.too_large && out->len <= limit;
}
