#include "delivery/bounce.h"

#include "delivery/fields.h"
#include "delivery/verdict.h"
#include "mail/header.h"

/* A note is the frame, and then the three texts with a NUL after each. */
enum {
    FRAME_SIZE = 4,
    LONGEST_TEXT = 300,
    FULL_NOTES = 1 << 14
};

#define MORE_RECIPIENTS "(more, which the notifications name)"

static void append_text(GString *note, elem_octets value)
{
    header_abridge(note, value, LONGEST_TEXT);
    g_string_append_c(note, '\0');
}

GString *bounce_note(const dsn_recipient *failed, uint32_t frame)
{
    GString *note = g_string_new(NULL);

    append_number(note, frame, FRAME_SIZE);
    append_text(note, failed->address);
    append_text(note, failed->status);
    append_text(note, failed->diagnostic);
    return note;
}

bool bounce_next(const GString *notes, size_t *offset, bounce *found)
{
    if (notes == NULL || *offset >= notes->len)
        return false;
    found->frame = get_u32((const uint8_t *)notes->str + *offset);
    found->recipient = notes->str + *offset + FRAME_SIZE;
    found->status = found->recipient + strlen(found->recipient) + 1;
    found->diagnostic = found->status + strlen(found->status) + 1;
    *offset = (size_t)(found->diagnostic - notes->str) + strlen(found->diagnostic) + 1;
    return true;
}

bool bounce_add(GString *notes, const GString *note)
{
    bounce added = {0};
    bounce known;

    if (notes->len >= FULL_NOTES || !bounce_next(note, &(size_t){0}, &added))
        return false;
    for (size_t offset = 0; bounce_next(notes, &offset, &known);) {
        if (strcmp(known.recipient, added.recipient) == 0 &&
            strcmp(known.status, added.status) == 0)
            return false;
    }
    append_octets(notes, octets_of_buffer(note));
    if (notes->len >= FULL_NOTES) {
        append_number(notes, added.frame, FRAME_SIZE);
        append_octets(notes, octets_of(MORE_RECIPIENTS "\0\0", sizeof MORE_RECIPIENTS + 2));
    }
    return true;
}

static void append_summary(GString *out, const bounce *b)
{
    g_string_append(out, *b->recipient != '\0' ? b->recipient : "an unnamed recipient");
    if (*b->status != '\0')
        g_string_append(g_string_append(out, ", "), b->status);
}

static void show_text(elem_decoder *out, const elem_field *field, const char *text)
{
    if (*text != '\0')
        report_string(out, field, NOWHERE, text);
}

void bounces_show(elem_decoder *out, const GString *notes)
{
    bounce b;

    for (size_t offset = 0; bounce_next(notes, &offset, &b);) {
        GString *text = report_buffer(out);

        append_summary(text, &b);
        report_open(out, &delivery_bounce, NOWHERE, text->str);
        show_text(out, &delivery_bounce_recipient, b.recipient);
        show_text(out, &delivery_bounce_status, b.status);
        show_text(out, &delivery_bounce_diagnostic, b.diagnostic);
        report_frame(out, &delivery_bounce_in, b.frame);
        report_close(out, &delivery_bounce, NOWHERE);
    }
}

void bounces_warn(elem_decoder *out, const GString *notes, uint32_t source, uint32_t message)
{
    size_t offset = 0;
    bounce first;

    if (!bounce_next(notes, &offset, &first))
        return;

    GString *text = g_string_new(NULL);

    delivery_append_name(text, source, message);
    append_summary(g_string_append(text, " has failed for "), &first);
    report_fault(out, &delivery_bounced, NOWHERE, NULL, "%s%s, says the notification in frame %u",
                 text->str, offset < notes->len ? ", and for others" : "", first.frame);
    buffer_free(text);
}
