#include "mail/dsn_show.h"

#include "mail/dsn.h"
#include "mail/fields.h"
#include "mail/header.h"

enum {
    SUMMARY_WORD = 200
};

static void show_text(elem_decoder *out, const elem_field *field, elem_octets source,
                      elem_octets text)
{
    if (text.size > 0)
        report_octets(out, field, span_of(source, text), text);
}

static void show_recipient(elem_decoder *out, elem_octets source, const dsn_recipient *recipient)
{
    const elem_octets words[] = {recipient->address, recipient->action, recipient->status};
    span at = span_of(source, recipient->fields);
    GString *text = report_buffer(out);

    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        header_abridge(g_string_append(text, text->len > 0 && words[i].size > 0 ? ", " : ""),
                       words[i], SUMMARY_WORD);
    report_open(out, &mail_dsn_recipient, at, text->str);
    header_show_text(out, &mail_dsn_address, source, recipient->address);
    text = buffer_set(report_buffer(out), recipient->action);
    if (text->len > 0)
        report_octets(out, &mail_dsn_action, span_of(source, recipient->action),
                      octets_of_buffer(g_string_ascii_down(text)));
    show_text(out, &mail_dsn_status, source, recipient->status);
    header_show_text(out, &mail_dsn_diagnostic, source, recipient->diagnostic);
    report_close(out, &mail_dsn_recipient, at);
}

void dsn_show(elem_decoder *out, elem_octets source, elem_octets mail, uint32_t original_frame)
{
    dsn notification;
    dsn_recipient recipient;

    if (dsn_read(mail, &notification)) {
        report_open(out, &mail_dsn, span_of(source, mail), NULL);
        show_text(out, &mail_dsn_envid, source, notification.envelope_id);
        show_text(out, &mail_dsn_message_id, source, notification.message_id);
        report_frame(out, &mail_dsn_original, original_frame);
        for (size_t offset = 0; dsn_next_recipient(&notification, &offset, &recipient);)
            show_recipient(out, source, &recipient);
        report_close(out, &mail_dsn, span_of(source, mail));
    }
    dsn_clear(&notification);
}
