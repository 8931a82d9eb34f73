#include "content/mail_file.h"

#include "base/lines.h"
#include "content/whole_mail.h"
#include "mail/mail.h"
#include "mail/mbox.h"
#include "news/fields.h"

enum {
    ENOUGH_TO_TELL = 4096
};

typedef enum file_form {
    FORM_UNKNOWN,
    FORM_SINGLE,
    FORM_MBOX,
    FORM_BATCH
} file_form;

/* Offsets count from the start of the file. */
typedef struct mail_file {
    elem_stream base;
    bool is_news;
    const elem_field *limit;
    file_form form;
    GString *held;
    size_t held_from;
    size_t start;   /* of the current message */
    bool abandoned; /* that message, since its beginning was dropped */
    size_t mbox_searched;
    batch_splitter batch;
    size_t batch_from;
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

static elem_octets held_at(const mail_file *self, span at)
{
    return octets_at(octets_of_buffer(self->held), (span){at.offset - self->held_from, at.length});
}

static size_t held_end(const mail_file *self)
{
    return self->held_from + self->held->len;
}

static elem_octets pending(const mail_file *self)
{
    return held_at(self, span_between(self->start, held_end(self)));
}

static uint64_t max_size(const mail_file *self)
{
    return self->base.tracker->decoder->limits[ELEM_OPTION_MAX_SIZE];
}

static void refuse(const mail_file *self)
{
    if (!self->abandoned)
        tracker_notice(self->base.tracker, NULL, self->limit, self->start, "%s passes %s",
                       self->is_news ? "an article or compressed batch" : "a mail",
                       describe_limit(self->base.tracker->decoder, ELEM_OPTION_MAX_SIZE).text);
}

/* Yields the current message, which is `size` octets, and goes on at `next`. */
static void yield_message(mail_file *self, size_t size, size_t next)
{
    static const finding_class class = {.report = report_message, .clear = clear_message};
    elem_tracker *tracker = self->base.tracker;
    elem_octets text = mail_without_preamble(held_at(self, (span){self->start, size}));

    if (text.size > max_size(self)) {
        refuse(self);
    } else if (!self->abandoned) {
        message_finding *found =
            finding_new(tracker, &class, sizeof *found + text.size, &tracker->pass.packet);

        found->is_news = self->is_news &&
                         (news_detect(text) || !(self->form == FORM_MBOX || news_is_in_mail(text)));
        found->offset = self->start + size - text.size;
        found->links = news_enter(tracker, text, found->is_news ? CARRIER_FILE : CARRIER_MAIL);
        found->size = text.size;
        memcpy(found->text, text.data, text.size);
        tracker_yield(&found->finding, false);
    }
    self->start = next;
    self->abandoned = false;
}

static void abandon(mail_file *self)
{
    self->held_from = self->start = self->mbox_searched = held_end(self);
    self->abandoned = true;
    buffer_free(self->held);
    self->held = g_string_new(NULL);
    batch_skip(&self->batch, self->start - self->batch_from);
}

static void choose_form(mail_file *self)
{
    elem_octets all = pending(self);
    elem_octets text = mail_without_preamble(all);

    if (self->is_news && octets_are(batch_scheme(text), "rnews")) {
        self->form = FORM_BATCH;
        self->start += all.size - text.size;
        self->batch_from = self->start;
        batch_skip(&self->batch, 0);
    } else {
        self->form = mbox_detect(all) && batch_scheme(text).size == 0 ? FORM_MBOX : FORM_SINGLE;
    }
}

static void split_batch(mail_file *self, bool last)
{
    batch_entry entry;

    for (;;) {
        elem_octets window = pending(self);
        batch_supply supply = window.size > max_size(self) ? SUPPLY_CRAMPED : SUPPLY_MORE;

        if (!batch_next(&self->batch, window, self->start - self->batch_from,
                        last ? SUPPLY_ALL : supply, &entry))
            return;
        self->abandoned = !entry.marked;
        yield_message(self, entry.whole.length, self->start + entry.whole.length);
    }
}

static void split_mbox(mail_file *self, bool last)
{
    size_t searched = self->mbox_searched - self->start;

    for (span gap; mbox_find_gap(pending(self), &searched, last, &gap); searched = 0)
        yield_message(self, gap.offset, self->start + span_end(gap));
    self->mbox_searched = self->start + searched;
}

/* A batch in a pipe is not kept waiting for more than its first line. */
static bool begins_batch(elem_octets text)
{
    return octets_are(batch_scheme(text), "rnews") && text_line_at(text, 0).ended;
}

static void split(mail_file *self, bool last)
{
    if (self->form == FORM_UNKNOWN &&
        (last || pending(self).size >= MIN(ENOUGH_TO_TELL, max_size(self)) ||
         begins_batch(pending(self))))
        choose_form(self);
    if (self->form == FORM_BATCH)
        split_batch(self, last);
    else if (self->form == FORM_MBOX)
        split_mbox(self, last);
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    mail_file *self = (mail_file *)stream;

    (void)complete;
    if (self->start - self->held_from > self->held->len / 2) {
        g_string_erase(self->held, 0, (gssize)(self->start - self->held_from));
        self->held_from = self->start;
    }
    append_octets(self->held, octets_from(segment, seen));
    split(self, false);
    if (pending(self).size > max_size(self) + ENOUGH_TO_TELL) {
        refuse(self);
        abandon(self);
    }
}

static void flush(elem_stream *stream)
{
    mail_file *self = (mail_file *)stream;

    split(self, true);

    elem_octets rest = pending(self);

    if (rest.size > 0)
        yield_message(self,
                      self->form == FORM_MBOX && self->start > 0 ? mbox_last_size(rest) : rest.size,
                      held_end(self));
    self->mbox_searched = self->start;
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    mail_file *self = (mail_file *)stream;

    flush(stream);
    tracker_notice(stream->tracker, NULL, &news_gap, self->start, "%zu octets are missing, %s",
                   lost, cause);
    self->held_from += lost;
    abandon(self);
}

static void drop(elem_stream *stream)
{
    mail_file *self = (mail_file *)stream;

    tracker_notice_dropped(stream->tracker, self->limit, "an unfinished message");
    abandon(self);
}

static size_t footprint(const elem_stream *stream)
{
    return pending((const mail_file *)stream).size;
}

static void clear(elem_stream *stream)
{
    mail_file *self = (mail_file *)stream;

    buffer_free(self->held);
    batch_clear(&self->batch);
}

elem_stream *mail_file_new(elem_tracker *tracker, elem_kind kind, const elem_field *limit,
                           uint32_t sequence)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    mail_file *self = stream_new(tracker, &class, sizeof *self, sequence);

    self->is_news = kind == ELEM_KIND_NEWS;
    self->limit = limit;
    self->held = g_string_new(NULL);
    return &self->base;
}
