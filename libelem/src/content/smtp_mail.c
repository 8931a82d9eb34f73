#include "content/smtp_mail.h"

#include "content/whole_mail.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mail/mail.h"

enum {
    SUMMARY_ADDRESS = 100
};

typedef struct smtp_finding {
    elem_finding finding;
    smtp_reader held; /* only for its transaction */
    char *cut;
    GArray *news;
} smtp_finding;

/* Some clients leave out the angle brackets. */
static elem_octets mailbox_of(elem_octets line)
{
    return octets_begin(line, "<") ? envelope_mailbox(line)
                                   : octets_of(line.data, octets_find(line, 0, ' '));
}

static const char *summarise(GString *text, const smtp_transaction *sent)
{
    elem_octets sender = mailbox_of(octets_of_buffer(sent->sender));

    g_string_append(text, "SMTP mail");
    if (sent->sender->len > 0)
        text_abridge(g_string_append(text, " from "),
                     sender.size > 0 ? sender : octets_of_string("<>"), TEXT_DISPLAY,
                     SUMMARY_ADDRESS);
    if (sent->recipients->len > 0)
        text_abridge(g_string_append(text, " to "),
                     mailbox_of(octets_of_string(sent->recipients->pdata[0])), TEXT_DISPLAY,
                     SUMMARY_ADDRESS);
    if (sent->recipients->len > 1)
        g_string_append_printf(text, " and %u more", sent->recipients->len - 1);
    mail_append_subject(g_string_append(text, ": "), octets_of_buffer(sent->mail));
    return text->str;
}

static void report_mail(const elem_finding *finding, elem_octets fed)
{
    const smtp_finding *self = (const smtp_finding *)finding;
    const smtp_transaction *sent = &self->held.current;
    elem_decoder *out = finding->tracker->decoder;
    elem_octets mail = octets_of_buffer(sent->mail);
    span whole = {0, mail.size};

    (void)fed;
    report_enter(out, "Mail", mail, 0);
    report_open(out, &mail_smtp, whole, summarise(report_buffer(out), sent));
    if (sent->sender->len > 0)
        report_octets(out, &mail_smtp_from, NOWHERE, mailbox_of(octets_of_buffer(sent->sender)));
    for (guint i = 0; i < sent->recipients->len; i++)
        report_octets(out, &mail_smtp_rcpt, NOWHERE,
                      mailbox_of(octets_of_string(sent->recipients->pdata[i])));
    if (self->cut == NULL) {
        whole_mail_show_alone(out, mail, self->news);
    } else {
        report_fault(out, &mail_smtp_cut, NOWHERE, NULL,
                     "only the first %zu octets of this mail were read, because %s", mail.size,
                     self->cut);
        whole_mail_show(out, mail, whole, false, NULL);
    }
    report_close(out, &mail_smtp, whole);
    report_leave(out);
}

static void clear_mail(elem_finding *finding)
{
    smtp_finding *self = (smtp_finding *)finding;

    smtp_reader_clear(&self->held);
    g_clear_pointer(&self->news, g_array_unref);
    g_free(self->cut);
}

void smtp_mail_yield(elem_tracker *tracker, smtp_transaction *taken, const char *cut)
{
    static const finding_class class = {.report = report_mail, .clear = clear_mail};
    smtp_finding *self = finding_new(tracker, &class, sizeof *self, &tracker->pass.packet);

    self->held.current = *taken;
    *taken = (smtp_transaction){0};
    self->cut = g_strdup(cut);
    if (cut == NULL)
        self->news = news_enter(tracker, octets_of_buffer(self->held.current.mail), CARRIER_MAIL);
    tracker_yield(&self->finding, false);
}
