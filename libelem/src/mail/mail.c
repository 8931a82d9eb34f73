#include "mail/mail.h"

#include "mail/emlx.h"
#include "mail/encoded_word.h"
#include "mail/fields.h"
#include "mail/header.h"
#include "mail/mbox.h"

enum {
    SUMMARY_SUBJECT = 100
};

void mail_append_subject(GString *out, elem_octets mail)
{
    GString *subject = g_string_new(NULL);

    encoded_words_decode(subject, header_find(mail, "Subject"));
    g_string_append_c(out, '"');
    text_abridge(out, octets_of_buffer(subject), TEXT_DISPLAY, SUMMARY_SUBJECT);
    g_string_append_c(out, '"');
    buffer_free(subject);
}

void mail_open(elem_decoder *out, elem_octets source, span at, bool whole)
{
    /* Each one's label is the name of its header. */
    static const elem_field *const fields[] = {&mail_from, &mail_to, &mail_subject,
                                               &mail_message_id};
    elem_octets mail = octets_at(source, at);
    mail_header header;

    if (whole)
        report_value(out, ELEM_EVENT_ITEM, &mail_content, at, (elem_value){.octets = mail},
                     "message/rfc822");
    if (wants(out, &mail_protocol)) {
        GString *summary = report_buffer(out);

        mail_append_subject(summary, mail);
        text_append_count(g_string_append(summary, whole ? ", " : ", the first "), mail.size,
                          "octet");
        report_open(out, &mail_protocol, at, summary->str);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        for (size_t offset = 0; wants(out, fields[i]) && header_next(mail, &offset, &header);) {
            elem_octets value = header_past_first_fold(header.value);

            if ((whole || header.ended) && octets_are(header.name, fields[i]->label))
                report_octets(out, fields[i], span_of(source, value), value);
        }
    }
}

void mail_show_subject(elem_decoder *out, const elem_field *field, elem_octets source,
                       elem_octets mail)
{
    elem_octets subject = wants(out, field) ? header_find(mail, "Subject") : NO_OCTETS;
    GString *text = report_buffer(out);

    encoded_words_decode(text, subject);
    if (subject.size > 0)
        report_octets(out, field, span_of(source, subject), octets_of_buffer(text));
}

void mail_close(elem_decoder *out, span at)
{
    report_close(out, &mail_protocol, at);
}

elem_octets mail_without_preamble(elem_octets saved)
{
    elem_octets text = octets_from(saved, mbox_preamble_of(saved).size);

    return octets_from(text, emlx_preamble_size(text));
}

bool mail_detect(elem_octets text)
{
    static const char *const usual[] = {"From",         "To",         "Subject",     "Date",
                                        "Received",     "Message-ID", "Return-Path", "MIME-Version",
                                        "Content-Type", NULL};
    mail_header header;
    size_t offset = 0;

    while (header_next(text, &offset, &header) && header.name.size > 0) {
        if (text_keyword(header.name, usual) >= 0)
            return true;
    }
    return false;
}
