#include "news/nntp.h"

#include "base/lines.h"
#include "news/fields.h"
#include "news/nntp_dialogue.h"

static size_t max_size(const nntp_stream *self)
{
    return (size_t)self->base.tracker->decoder->limits[ELEM_OPTION_MAX_SIZE];
}

static void refuse(const nntp_stream *self, const char *what)
{
    tracker_notice(self->base.tracker, NULL, &news_limit, self->block_offset, "%s exceeds %s", what,
                   describe_limit(self->base.tracker->decoder, ELEM_OPTION_MAX_SIZE).text);
}

static void keep_end_of_line(GString *held)
{
    g_string_erase(held, 0, (gssize)(held->len - MIN(held->len, LONGEST_LINE)));
}

/* Passes over the rest of an article, of which the current line is not the end. */
static void abandon_article(nntp_stream *self)
{
    GString *line =
        buffer_of(octets_at(octets_of_buffer(self->held), (span){self->line_start, LONGEST_LINE}));

    nntp_go_on(self, IN_LIST);
    append_octets(self->held, octets_of_buffer(line));
    buffer_free(line);
}

/* Each of these takes octets from the start of `rest`, and returns how many. */

static size_t take_line(nntp_stream *self, elem_octets rest)
{
    text_line line = text_line_at(rest, 0);
    bool keeps_all = self->state == IN_ARTICLE || self->state == ANNOUNCED;

    append_octets(self->held, octets_of(rest.data, line.next));
    if (keeps_all && self->held->len > max_size(self) + strlen(".\r\n")) {
        refuse(self, "an article");
        abandon_article(self);
    } else if (!keeps_all && self->state == IN_UNKNOWN_BLOCK && self->speaker == SPEAKER_CLIENT) {
        keep_end_of_line(self->held);
    } else if (!keeps_all && (nntp_is_in_step(self) || self->search.lines > 1)) {
        g_string_truncate(self->held, LONGEST_LINE);
    } else if (!keeps_all) {
        g_string_truncate(self->held, max_size(self)); /* it may be an article's first */
    }
    self->offset += line.next;
    if (line.ended)
        nntp_read_line(self);
    return line.next;
}

/* What has a size of its own is followed by a command or a reply. */
static void end_counted(nntp_stream *self, nntp_step step)
{
    self->line_offset = self->offset;
    nntp_go_on(self, IN_DIALOGUE);
    if (step != self->search.step)
        nntp_set_step(self, step);
}

static size_t take_batch(nntp_stream *self, elem_octets rest)
{
    size_t size = (size_t)MIN(rest.size, self->batch_left);

    if (!self->is_skipping && self->held->len + self->batch_left > max_size(self)) {
        refuse(self, "a batch");
        nntp_go_on(self, IN_BATCH);
        self->is_skipping = true;
    }
    if (!self->is_skipping)
        append_octets(self->held, octets_of(rest.data, size));
    self->offset += size;
    self->batch_left -= size;
    if (self->batch_left == 0) {
        /* One article that was found in a search is followed by more of its batch. */
        nntp_step step = self->line_start > 0 ? self->search.step : IN_STEP;

        nntp_end_block(self, false);
        self->is_skipping = false;
        end_counted(self, step);
    }
    return size;
}

static size_t take_deflated(nntp_stream *self, elem_octets rest)
{
    size_t size;
    inflate_status status = inflate_skip(self->skipper, rest, &size);

    self->offset += size;
    if (status != INFLATE_SHORT) {
        g_clear_pointer(&self->skipper, inflate_skipper_free);
        end_counted(self, status == INFLATE_OK ? IN_STEP : AFTER_SURPRISE);
    }
    return size;
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    nntp_stream *self = (nntp_stream *)stream;

    (void)complete;
    nntp_settle_unasked(self, false);
    while (seen < segment.size && self->state != OPAQUE) {
        elem_octets rest = octets_from(segment, seen);

        /* "#!" begins a batch, and 0x1f both compress and gzip. Otherwise it was refused. */
        if (self->state == BATCH_OFFERED)
            self->state = octet_in(rest.data[0], "#\x1f") ? IN_BATCH : IN_DIALOGUE;
        if (self->state == IN_BATCH)
            seen += take_batch(self, rest);
        else
            seen += (self->state == IN_DEFLATED ? take_deflated : take_line)(self, rest);
    }
}

/* Yields what there is of the current block, and goes on in `step`. */
static void break_off(nntp_stream *self, nntp_step step)
{
    nntp_end_block(self, true);
    g_clear_pointer(&self->skipper, inflate_skipper_free);
    self->is_skipping = false;
    self->line_offset = self->offset;
    nntp_set_step(self, step);
    nntp_go_on(self, IN_DIALOGUE);
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    nntp_stream *self = (nntp_stream *)stream;
    bool is_between_blocks = self->state == IN_DIALOGUE || self->state == AFTER_GROUP ||
                             (self->state == ANNOUNCED && self->speaker == SPEAKER_CLIENT);
    nntp_connection known = nntp_connection_of(stream);
    size_t gap = is_between_blocks ? self->offset - self->line_offset + lost : 0;

    if (self->state == OPAQUE)
        return;
    known.holes++;
    nntp_connection_set(stream, known);
    self->holes++;
    self->has_spoken = true;
    /* Unless the stream was in step, the hole may be in the midst of a body. */
    if (self->search.step == AFTER_HOLE && self->search.lines <= 1)
        gap = 0;
    break_off(self, AFTER_HOLE);
    self->search.gap = gap;
    tracker_notice(stream->tracker, NULL, &news_gap, self->offset,
                   "%zu octets of the stream are missing, %s; searching for the next article", lost,
                   cause);
    self->line_offset = self->offset += lost;
}

static void flush(elem_stream *stream)
{
    nntp_stream *self = (nntp_stream *)stream;
    bool is_unfinished =
        self->state == IN_BATCH || (self->state == IN_ARTICLE && self->carrier != CARRIER_NNTP);
    const char *expected =
        self->state == IN_BATCH ? "the rest of a batch" : "a line with a single dot";

    break_off(self, IN_STEP);
    if (is_unfinished)
        tracker_notice(stream->tracker, NULL, &news_unfinished, self->offset,
                       "expected %s, found the end of the stream", expected);
    nntp_settle_unasked(self, true);
    nntp_waiting_clear(&self->lone_body);
}

static void drop(elem_stream *stream)
{
    nntp_stream *self = (nntp_stream *)stream;

    nntp_settle_unasked(self, true);
    nntp_waiting_clear(&self->lone_body);
    if (self->state == IN_ARTICLE || self->state == ANNOUNCED) {
        tracker_notice_dropped(stream->tracker, &news_limit, "an unfinished article");
        abandon_article(self);
    } else if (self->state == IN_BATCH && !self->is_skipping) {
        tracker_notice_dropped(stream->tracker, &news_limit, "an unfinished batch");
        nntp_go_on(self, IN_BATCH);
        self->is_skipping = true;
    } else if (self->state == IN_DEFLATED || self->held->len > LONGEST_LINE) {
        tracker_notice_dropped(stream->tracker, &news_limit, "an unfinished reply");
        break_off(self, AFTER_SURPRISE);
    }
}

static size_t size_of(const nntp_waiting *waiting)
{
    return waiting->text != NULL ? waiting->text->allocated_len : 0;
}

static size_t footprint(const elem_stream *stream)
{
    const nntp_stream *self = (const nntp_stream *)stream;
    bool holds =
        self->state == IN_ARTICLE || self->state == IN_BATCH || self->held->len > LONGEST_LINE;

    return (holds ? self->held->allocated_len : 0) + size_of(&self->lone_body) +
           size_of(&self->unasked) + (self->skipper != NULL ? INFLATE_SKIPPER_SIZE : 0);
}

static void clear(elem_stream *stream)
{
    nntp_stream *self = (nntp_stream *)stream;

    buffer_free(self->held);
    buffer_free(self->id);
}

elem_stream *nntp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    nntp_stream *self = stream_new(tracker, &class, sizeof *self, sequence);

    self->held = g_string_new(NULL);
    self->id = g_string_new(NULL);
    self->search.step = at_start ? IN_STEP : AFTER_START;
    self->has_early_requests = at_start;
    return &self->base;
}
