#include "news/nntp.h"

#include "base/lines.h"
#include "base/scan.h"
#include "news/article_show.h"
#include "news/fields.h"

enum {
    LONGEST_LINE = 512 /* of a command or response; no more of such a line is kept */
};

typedef enum nntp_state {
    IN_DIALOGUE,
    OFFERED,      /* an article follows if the server agrees */
    SWITCH_ASKED, /* so does TLS or compression */
    AFTER_GROUP,  /* numbers follow if the command was LISTGROUP */
    IN_ARTICLE,
    IN_OTHER_BLOCK,
    OPAQUE
} nntp_state;

typedef struct nntp_stream {
    elem_stream base;
    nntp_state state;
    news_carrier carrier;
    GString *held; /* the article so far, then the unfinished line */
    size_t line_start;
    size_t offset; /* in the stream */
} nntp_stream;

typedef struct article_finding {
    elem_finding finding;
    GString *text;
    news_carrier carrier;
    bool cut;
    article_link link;
} article_finding;

static void report_article(const elem_finding *finding, elem_octets fed)
{
    const article_finding *self = (const article_finding *)finding;
    elem_octets text = octets_of_buffer(self->text);
    showing shown = {.out = finding->tracker->decoder,
                     .source = text,
                     .article = article_read(text),
                     .carrier = self->carrier,
                     .cut = self->cut,
                     .link = self->link};

    (void)fed;
    report_enter(shown.out, "Article", text, 0);
    article_show(&shown);
    report_leave(shown.out);
}

static void clear_article(elem_finding *finding)
{
    buffer_free(((article_finding *)finding)->text);
}

static void go_on(nntp_stream *self, nntp_state state)
{
    if (self->held->allocated_len > 4 * (size_t)LONGEST_LINE) {
        buffer_free(self->held);
        self->held = g_string_new(NULL);
    }
    g_string_truncate(self->held, 0);
    self->line_start = 0;
    self->state = state;
    self->base.is_opaque = state == OPAQUE;
}

/* Yields the whole lines that are held. */
static void yield_article(nntp_stream *self, bool cut)
{
    static const finding_class class = {.report = report_article, .clear = clear_article};
    elem_tracker *tracker = self->base.tracker;
    article_finding *found = finding_new(tracker, &class, sizeof *found, &tracker->pass.packet);

    found->text = buffer_of(octets_of(self->held->str, self->line_start));
    found->carrier = self->carrier;
    found->cut = cut;
    /* A head, or an article that broke off, is often followed by the whole, which is no duplicate.
     */
    if (!cut && self->carrier != CARRIER_HEAD) {
        article entered = article_read(octets_of_buffer(found->text));

        found->link = history_track(tracker, &entered);
    }
    tracker_yield(&found->finding, false);
}

static nntp_state expect(nntp_stream *self, nntp_state state, news_carrier carrier)
{
    self->carrier = carrier;
    return state;
}

static nntp_state read_response(nntp_stream *self, uint64_t code, scanner *words)
{
    static const uint64_t with_block[] = {100, 101, 215, 221, 222, 224, 225, 230, 231, 282};
    uint64_t number;
    /* XHDR and XPAT are answered with 221 too, but not in this form. */
    bool names_article = text_to_uint(scan_between(words, BLANKS), &number) &&
                         octets_begin(scan_between(words, BLANKS), "<");

    if (code == 220 || (code == 221 && names_article))
        return expect(self, IN_ARTICLE, code == 220 ? CARRIER_ARTICLE : CARRIER_HEAD);
    if (code == 382 || code == 206) {
        tracker_notice(self->base.tracker, NULL, &news_opaque, self->offset,
                       "the server agreed to %s, so no more articles are read on this connection",
                       code == 382 ? "STARTTLS" : "COMPRESS");
        return OPAQUE;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(with_block); i++) {
        if (code == with_block[i])
            return IN_OTHER_BLOCK;
    }
    return code == 211 ? AFTER_GROUP : IN_DIALOGUE;
}

static nntp_state read_dialogue(nntp_stream *self, elem_octets line)
{
    scanner words = {line, 0};
    elem_octets first = scan_between(&words, BLANKS);
    uint64_t code;

    if (first.size == 3 && first.data == line.data && text_to_uint(first, &code))
        return read_response(self, code, &words);

    elem_octets second = scan_between(&words, BLANKS);

    if (octets_are(first, "POST") && second.size == 0)
        return expect(self, OFFERED, CARRIER_POST);
    if (octets_are(first, "IHAVE") && second.size > 0)
        return expect(self, OFFERED, CARRIER_IHAVE);
    if (octets_are(first, "TAKETHIS") && second.size > 0)
        return expect(self, IN_ARTICLE, CARRIER_TAKETHIS);
    return octets_are(first, "STARTTLS") || octets_are(first, "COMPRESS") ? SWITCH_ASKED
                                                                          : IN_DIALOGUE;
}

static bool is_text(elem_octets line)
{
    for (size_t i = 0; i < line.size; i++) {
        if (!g_ascii_isprint(line.data[i]) && line.data[i] != '\t')
            return false;
    }
    return line.size >= strlen("HDR");
}

/* The state in which a line is to be read, now that it shows what the other side answered. */
static nntp_state settle(nntp_state state, elem_octets line)
{
    scanner s = {line, 0};
    uint64_t number;

    switch (state) {
    case OFFERED:
        return octets_have(scan_between(&s, BLANKS), ':') ? IN_ARTICLE : IN_DIALOGUE;
    case SWITCH_ASKED:
        return is_text(line) ? IN_DIALOGUE : OPAQUE;
    case AFTER_GROUP:
        return text_to_uint(line, &number) ? IN_OTHER_BLOCK : IN_DIALOGUE;
    default:
        return state;
    }
}

static void end_line(nntp_stream *self)
{
    elem_octets held = octets_of_buffer(self->held);
    elem_octets line = octets_at(held, text_line_at(held, self->line_start).content);
    nntp_state state = self->state = settle(self->state, line);

    if (state == IN_DIALOGUE) {
        go_on(self, read_dialogue(self, line));
    } else if (state != OPAQUE && octets_are(line, ".")) {
        if (state == IN_ARTICLE)
            yield_article(self, false);
        go_on(self, IN_DIALOGUE);
    } else if (state == IN_ARTICLE) {
        if (octets_begin(line, "."))
            g_string_erase(self->held, (gssize)self->line_start, 1);
        self->line_start = self->held->len;
    } else {
        go_on(self, state);
    }
}

/* Passes over the rest of an article, of which the current line is not the end. */
static void abandon(nntp_stream *self)
{
    GString *line =
        buffer_of(octets_at(octets_of_buffer(self->held), (span){self->line_start, LONGEST_LINE}));

    go_on(self, self->state == IN_ARTICLE || self->state == OFFERED ? IN_OTHER_BLOCK : self->state);
    append_octets(self->held, octets_of_buffer(line));
    buffer_free(line);
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    nntp_stream *self = (nntp_stream *)stream;
    const elem_decoder *decoder = stream->tracker->decoder;

    (void)complete;
    for (size_t offset = seen; offset < segment.size && self->state != OPAQUE;) {
        text_line line = text_line_at(segment, offset);
        elem_octets part = octets_at(segment, span_between(offset, line.next));
        bool keeps_all = self->state == IN_ARTICLE || self->state == OFFERED;

        append_octets(self->held, part);
        if (!keeps_all && self->held->len > LONGEST_LINE)
            g_string_truncate(self->held, LONGEST_LINE);
        if (keeps_all &&
            self->held->len > decoder->limits[ELEM_OPTION_MAX_SIZE] + strlen(".\r\n")) {
            tracker_notice(stream->tracker, NULL, &news_limit, self->offset, "an article passes %s",
                           describe_limit(decoder, ELEM_OPTION_MAX_SIZE).text);
            abandon(self);
        }
        self->offset += part.size;
        offset = line.next;
        if (line.ended)
            end_line(self);
    }
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    nntp_stream *self = (nntp_stream *)stream;

    if (self->state == OPAQUE)
        return;
    if (self->line_start > 0)
        yield_article(self, true);
    tracker_notice(stream->tracker, NULL, &news_gap, self->offset,
                   "%zu octets of the stream are missing, %s; searching for the next article", lost,
                   cause);
    self->offset += lost;
    go_on(self, IN_DIALOGUE);
}

static void flush(elem_stream *stream)
{
    nntp_stream *self = (nntp_stream *)stream;

    if (self->line_start > 0)
        yield_article(self, true);
    if (self->state == IN_ARTICLE)
        tracker_notice(stream->tracker, NULL, &news_unfinished, self->offset,
                       "expected a line with a single dot, found the end of the stream");
    go_on(self, IN_DIALOGUE);
}

static void drop(elem_stream *stream)
{
    tracker_notice_dropped(stream->tracker, &news_limit, "an unfinished article");
    abandon((nntp_stream *)stream);
}

static size_t footprint(const elem_stream *stream)
{
    const nntp_stream *self = (const nntp_stream *)stream;

    return self->state == IN_ARTICLE || self->held->len > LONGEST_LINE ? self->held->allocated_len
                                                                       : 0;
}

static void clear(elem_stream *stream)
{
    buffer_free(((nntp_stream *)stream)->held);
}

elem_stream *nntp_stream_new(elem_tracker *tracker, uint32_t sequence)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    nntp_stream *self = stream_new(tracker, &class, sizeof *self, sequence);

    self->held = g_string_new(NULL);
    return &self->base;
}
