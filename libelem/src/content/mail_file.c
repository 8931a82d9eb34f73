#include "content/mail_file.h"

#include "content/container.h"
#include "content/whole_mail.h"
#include "mail/fields.h"
#include "news/fields.h"

#include <inttypes.h>

typedef struct mail_file {
    elem_stream base;
    bool is_news;
    const elem_field *limit;
    container *messages;
} mail_file;

typedef struct message_finding {
    elem_finding finding;
    bool is_news;
    size_t offset;
    GArray *links;
    size_t size;
    uint8_t text[];
} message_finding;

static void report_message(const elem_finding *finding, elem_octets fed)
{
    const message_finding *self = (const message_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;
    elem_octets text = octets_of(self->text, self->size);

    (void)fed;
    report_enter(out, self->is_news ? "News" : "Mail", text, self->offset);
    if (self->is_news)
        news_show(out, text, text, CARRIER_FILE, self->links);
    else
        whole_mail_show_alone(out, text, self->links);
    report_leave(out);
}

static void clear_message(elem_finding *finding)
{
    g_clear_pointer(&((message_finding *)finding)->links, g_array_unref);
}

static void yield_message(const contained *message, void *context)
{
    static const finding_class class = {.report = report_message, .clear = clear_message};
    const mail_file *self = context;
    elem_tracker *tracker = self->base.tracker;
    elem_octets text = message->text;

    if (message->is_too_large) {
        tracker_notice(tracker, NULL, self->limit, message->offset, "%s exceeds %s",
                       self->is_news ? "an article or compressed batch" : "a mail",
                       describe_limit(tracker->decoder, ELEM_OPTION_MAX_SIZE).text);
        return;
    }

    message_finding *found =
        finding_new(tracker, &class, sizeof *found + text.size, &tracker->pass.packet);

    found->is_news =
        self->is_news && (news_detect(text) || !(message->is_in_mbox || news_is_in_mail(text)));
    found->offset = message->offset;
    found->links = news_enter(tracker, text, found->is_news ? CARRIER_FILE : CARRIER_MAIL);
    found->size = text.size;
    memcpy(found->text, text.data, text.size);
    tracker_yield(&found->finding, false);
    if (message->missing > 0)
        tracker_notice(tracker, NULL, &mail_emlx_cut, message->offset + text.size,
                       "expected %" PRIu64 " more octets of the mail, by the count in the first "
                       "line, found the end",
                       message->missing);
}

static container *messages_of(const elem_stream *stream)
{
    return ((const mail_file *)stream)->messages;
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    (void)complete;
    container_feed(messages_of(stream), octets_from(segment, seen));
}

static void flush(elem_stream *stream)
{
    container_flush(messages_of(stream));
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    flush(stream);
    tracker_notice(stream->tracker, NULL, &news_gap, container_pending(messages_of(stream)).offset,
                   "%zu octets are missing, %s", lost, cause);
    container_abandon(messages_of(stream), lost);
}

static void drop(elem_stream *stream)
{
    tracker_notice_dropped(stream->tracker, ((mail_file *)stream)->limit, "an unfinished message");
    container_abandon(messages_of(stream), 0);
}

static size_t footprint(const elem_stream *stream)
{
    return container_pending(messages_of(stream)).length;
}

static void clear(elem_stream *stream)
{
    container_free(messages_of(stream));
}

elem_stream *mail_file_new(elem_tracker *tracker, elem_kind kind, const elem_field *limit,
                           uint32_t sequence)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    mail_file *self = stream_new(tracker, &class, sizeof *self, sequence);

    self->is_news = kind == ELEM_KIND_NEWS;
    self->limit = limit;
    self->messages = container_new(self->is_news, tracker->decoder->limits[ELEM_OPTION_MAX_SIZE],
                                   yield_message, self);
    return &self->base;
}
