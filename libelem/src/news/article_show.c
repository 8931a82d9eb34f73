#include "news/article_show.h"
#include "base/lines.h"
#include "news/control.h"
#include "news/fields.h"

#include <inttypes.h>

enum {
    SUMMARY_PART = 80
};

const char *const news_format_names[] = {"standard", "old", "A", NULL};
/* clang-format off */
const char *const news_carrier_names[] = {
    "file", "batch", "compressed batch", "mail", "encapsulating mail", "IMP document",
    "NNTP ARTICLE", "NNTP HEAD", "NNTP POST", "NNTP IHAVE", "NNTP TAKETHIS",
    "NNTP BODY", "NNTP HEAD and BODY", "NNTP XBATCH", "NNTP", NULL};
/* clang-format on */

static void append_part(GString *out, const char *before, elem_octets value, const char *after)
{
    if (value.size == 0)
        return;
    header_abridge(g_string_append(out, before), value, SUMMARY_PART);
    g_string_append(out, after);
}

static const char *summarise(GString *text, const showing *self)
{
    const elem_octets *values = self->article.values;
    control_message control = control_of(&self->article);

    if (self->carrier == CARRIER_HEAD || self->carrier == CARRIER_BODY)
        g_string_append(text,
                        self->carrier == CARRIER_HEAD ? "Head of article" : "Body of article");
    else
        g_string_append(text, "Article");
    append_part(text, " ", values[HEADER_MESSAGE_ID], "");
    append_part(text, " in ", values[HEADER_NEWSGROUPS], "");
    if (control.via != NULL)
        append_part(text, ": control ", control.line, "");
    else
        append_part(text, ": \"", values[HEADER_SUBJECT], "\"");
    g_string_append(text, self->link.duplicate_of != 0 ? " (duplicate)" : "");
    return g_string_append(text, self->cut ? " (incomplete)" : "")->str;
}

static void show_count(const showing *self, const batch_entry *entry)
{
    elem_octets count = octets_at(self->source, entry->count_at);
    uint64_t claimed;

    if (text_to_uint(count, &claimed))
        report_number(self->out, &news_count, entry->count_at, claimed);
    if (!entry->sound)
        report_fault(self->out, &news_bad_count, entry->count_at, &self->where,
                     "expected %" PRIu64 ", the size of the article up to the next \"#! rnews\" or "
                     "the end, found %s",
                     entry->counted, text_quote(count).text);
}

static void show_link(const showing *self)
{
    const article_link *link = &self->link;
    elem_decoder *out = self->out;

    if (link->number != 0)
        report_number(out, &news_number, NOWHERE, link->number);
    if (link->duplicate_of != 0)
        report_number(out, &news_duplicate_of, NOWHERE, link->duplicate_of);
    report_frame(out, &news_first_seen_in, link->first_frame);
    if (link->foreign_cancel != 0)
        report_fault(out, &news_cancel_mismatch,
                     showing_span(self, self->article.values[HEADER_FROM]), &self->where,
                     "expected the earlier cancel of this article, article %u, to be from its "
                     "Sender or From, found another sender",
                     link->foreign_cancel);
    if (link->forgot)
        report_fault(out, &news_history_full, NOWHERE, &self->where,
                     "duplicates and cancels of the oldest articles go unnoticed from here on, "
                     "because their share exceeds %s",
                     describe_limit(out, ELEM_OPTION_MAX_STATE).text);
}

static void show_body(const showing *self)
{
    elem_octets body = self->article.body;
    elem_octets stated = self->article.values[HEADER_LINES];
    uint64_t lines = 0;
    uint64_t filled = 0; /* mailers and mbox files add empty lines at the end */
    uint64_t claimed;

    for (size_t offset = 0; offset < body.size;) {
        text_line line = text_line_at(body, offset);

        lines++;
        filled = line.content.length > 0 ? lines : filled;
        offset = line.next;
    }
    report_number(self->out, &news_body_lines, showing_span(self, body), lines);
    if (body.size == 0)
        report_fault(self->out, &news_no_body,
                     (span){span_end(showing_span(self, self->article.text)), 0}, &self->where,
                     "expected a body after the headers and an empty line, found the end");
    if (text_to_uint(stated, &claimed) && (claimed < filled || claimed > lines))
        report_fault(self->out, &news_wrong_lines, showing_span(self, stated), &self->where,
                     "expected %" PRIu64 ", the number of lines in the body, found %" PRIu64, lines,
                     claimed);
}

static void check_for_nul(const showing *self)
{
    elem_octets text = self->article.text;
    size_t offset = octets_find(text, 0, 0);

    if (offset < text.size)
        report_fault(self->out, &news_nul, showing_span(self, octets_at(text, (span){offset, 1})),
                     &self->where,
                     "expected text, found a NUL, for which servers refuse an article");
}

static void show_content(const showing *self, span at)
{
    if (!wants(self->out, &news_content))
        return;

    GString *group = report_buffer(self->out);

    header_abridge(group, self->article.values[HEADER_NEWSGROUPS], SUMMARY_PART);
    report_event(self->out,
                 &(elem_event){
                     .field = &news_content,
                     .offset = at.offset,
                     .length = at.length,
                     .value.octets = self->article.text,
                     .label = group->str,
                     .text = self->carrier == CARRIER_BODY ? "text/plain" : "message/news",
                 });
}

void article_show(showing *self)
{
    elem_decoder *out = self->out;
    span at = showing_span(self, self->article.text);

    self->where = (place){NULL, octets_of_string("article"), self->link.number};
    if (wants(out, &news_protocol))
        report_open(out, &news_protocol, at, summarise(report_buffer(out), self));
    if (self->carrier != CARRIER_BODY)
        report_string(out, &news_format, NOWHERE, news_format_names[self->article.format]);
    report_string(out, &news_carrier_name, NOWHERE, news_carrier_names[self->carrier]);
    if (self->entry != NULL)
        show_count(self, self->entry);
    show_link(self);
    if (self->carrier == CARRIER_NNTP)
        report_fault(
            out, &news_unannounced, (span){at.offset, 0}, &self->where,
            "the command or reply before this article was not captured, so only its headers "
            "show that it begins here");
    if (self->carrier == CARRIER_BODY)
        showing_text(self, &news_message_id, self->article.values[HEADER_MESSAGE_ID]);
    else
        headers_show(self);
    control_show(self);
    check_for_nul(self);
    if (showing_has_body(self)) {
        show_body(self);
        show_content(self, at);
    }
    report_close(out, &news_protocol, at);
}
