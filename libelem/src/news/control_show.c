/* The arguments of control messages (RFC 1036 section 3). They are shown, and never acted on. */
#include "base/scan.h"
#include "mail/mime.h"
#include "news/article_show.h"
#include "news/control.h"
#include "news/fields.h"

/* Shows the arguments of one verb. False if they are wrong. */
typedef bool verb_reader(const showing *self, const control_message *control, scanner *arguments);

static bool read_cancel(const showing *self, const control_message *control, scanner *arguments)
{
    const article *found = &self->article;
    elem_octets target = scan_message_id(arguments);
    elem_octets sender =
        found->values[article_has(found, HEADER_SENDER) ? HEADER_SENDER : HEADER_FROM];

    (void)control;
    showing_text(self, &news_control_id, target);
    report_frame(self->out, &news_control_target_in, self->link.target_frame);
    if (self->link.foreign_target != 0)
        report_fault(self->out, &news_cancel_mismatch, showing_span(self, sender), &self->where,
                     "expected the Sender or From of article %u, which it cancels, found %s",
                     self->link.foreign_target, text_quote(sender).text);
    return scan_done(arguments) &&
           (found->format == FORMAT_STANDARD ? message_id_fault(target) == NULL : target.size > 0);
}

static bool read_offer(const showing *self, const control_message *control, scanner *arguments)
{
    scanner list = {control_id_list(&self->article, control), 0};
    elem_octets word;
    size_t count = 0;

    while ((word = scan_message_id(&list)).size > 0) {
        if (octets_begin(word, "<")) {
            showing_text(self, &news_control_id, word);
            count++;
        }
    }
    while (octets_begin(word = scan_message_id(arguments), "<"))
        continue;
    showing_text(self, &news_control_system, word);
    return scan_done(arguments) && (count > 0 || !showing_has_body(self));
}

static bool read_group_change(const showing *self, const control_message *control,
                              scanner *arguments)
{
    elem_octets group = scan_between(arguments, BLANKS);
    elem_octets flag = scan_between(arguments, BLANKS);
    bool creates = octets_are(control->verb, "newgroup");

    showing_text(self, &news_control_newsgroup, group);
    if (creates)
        report_number(self->out, &news_control_moderated, showing_span(self, flag),
                      octets_are(flag, "moderated"));
    if (!article_has(&self->article, HEADER_APPROVED))
        report_fault(self->out, &news_control_unapproved, showing_span(self, control->verb),
                     &self->where, "expected an Approved header, found none");
    return group.size > 0 && scan_done(arguments) && (creates || flag.size == 0);
}

static bool read_nothing(const showing *self, const control_message *control, scanner *arguments)
{
    (void)self;
    (void)control;
    return scan_done(arguments);
}

/* RFC 5537 gives checkgroups a scope and a serial number, so any arguments are sound. */
static bool read_checkgroups(const showing *self, const control_message *control,
                             scanner *arguments)
{
    elem_octets body = self->article.body;
    elem_octets part;

    (void)control;
    (void)arguments;
    for (mime_parts parts = mime_parts_of(self->article.text); mime_next_part(&parts, &part);) {
        if (mime_type_is(part, "application/news-checkgroups"))
            body = header_body(part);
    }

    scanner lines = {body, 0};

    for (elem_octets line; (line = scan_between(&lines, "\r\n")).size > 0;) {
        scanner s = {line, 0};
        elem_octets group = scan_between(&s, BLANKS);

        if (octets_are(group, "--"))
            break;
        if (group.size == 0)
            continue;
        header_open_group(self->out, &news_listed, self->source, line);
        showing_text(self, &news_listed_name, group);
        showing_text(self, &news_listed_text, text_trim(scan_rest(&s)));
        report_close(self->out, &news_listed, showing_span(self, line));
    }
    return true;
}

const char *const control_verb_names[] = {
    "cancel", "ihave", "sendme", "newgroup", "rmgroup", "sendsys", "version", "checkgroups", NULL};

/* In the order of their names. */
static const struct {
    verb_reader *read;
    const char *form;
} verbs[] = {
    {read_cancel, "one Message-ID"},
    {read_offer, "Message-IDs, here or in the body, and at most one system"},
    {read_offer, "Message-IDs, here or in the body, and at most one system"},
    {read_group_change, "a newsgroup, and perhaps \"moderated\""},
    {read_group_change, "one newsgroup"},
    {read_nothing, "no arguments"},
    {read_nothing, "no arguments"},
    {read_checkgroups, NULL},
};
G_STATIC_ASSERT(G_N_ELEMENTS(verbs) + 1 == G_N_ELEMENTS(control_verb_names));

static void show_words(const showing *self, const control_message *control)
{
    GString *verb = g_string_ascii_down(buffer_set(report_buffer(self->out), control->verb));
    scanner s = {control->arguments, 0};

    report_octets(self->out, &news_control, showing_span(self, control->verb),
                  octets_of_buffer(verb));
    report_string(self->out, &news_control_via, NOWHERE, control->via);
    for (elem_octets word; (word = scan_between(&s, BLANKS)).size > 0;)
        showing_text(self, &news_control_argument, word);
}

void control_show(const showing *self)
{
    control_message control = control_of(&self->article);
    scanner arguments = {control.arguments, 0};
    int i = text_keyword(control.verb, control_verb_names);

    if (control.via == NULL)
        return;
    header_open_group(self->out, &news_control_group, self->source, control.line);
    show_words(self, &control);
    if (i < 0)
        showing_fault(self, &news_control_unknown, "a verb such as cancel or newgroup",
                      control.verb);
    else if (!verbs[i].read(self, &control, &arguments))
        showing_fault(self, &news_control_arguments, verbs[i].form, control.line);
    report_close(self->out, &news_control_group, showing_span(self, control.line));
}
