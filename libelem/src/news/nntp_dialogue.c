#include "news/nntp_dialogue.h"

#include "base/lines.h"
#include "news/fields.h"
#include "news/nntp_evidence.h"

void nntp_go_on(nntp_stream *self, nntp_state state)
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

static void tell_unread(const nntp_stream *self, size_t offset, size_t size, const char *why)
{
    tracker_notice(self->base.tracker, NULL, &news_unread, offset,
                   "%zu octets were passed over, which may be an article or a part of one: %s",
                   size, why);
}

void nntp_set_step(nntp_stream *self, nntp_step step)
{
    const nntp_search *search = &self->search;

    /* A hole has its own diagnostic. */
    if (search->passed_over > 0 && search->step != AFTER_HOLE)
        tell_unread(self, search->from, search->passed_over,
                    search->step == AFTER_START ? "the capture begins in their midst"
                                                : "no known command or reply leads to them");
    self->search = (nntp_search){.step = step, .from = self->line_offset};
}

void nntp_waiting_clear(nntp_waiting *waiting)
{
    g_clear_pointer(&waiting->text, buffer_free);
    g_clear_pointer(&waiting->id, buffer_free);
}

static void set_aside(const nntp_stream *self, nntp_waiting *waiting, nntp_block block)
{
    nntp_waiting_clear(waiting);
    *waiting = (nntp_waiting){buffer_of(block.text), buffer_of(block.id), block.carrier,
                              self->block_offset};
}

static nntp_block block_of(const nntp_waiting *waiting)
{
    return (nntp_block){octets_of_buffer(waiting->text), waiting->carrier,
                        octets_of_buffer(waiting->id), false};
}

static void yield_block(nntp_stream *self, nntp_block block)
{
    nntp_waiting *body = &self->lone_body;

    if (nntp_yield(self->base.tracker, block)) {
        set_aside(self, body, block);
        return;
    }
    if (body->text != NULL && block.carrier == CARRIER_HEAD && !block.cut &&
        octets_equal(block.id, octets_of_buffer(body->id)))
        nntp_yield(self->base.tracker, block_of(body));
    nntp_waiting_clear(body);
}

void nntp_settle_unasked(nntp_stream *self, bool is_final)
{
    if (self->unasked.text == NULL || (!is_final && nntp_has_all_requests(self)))
        return;
    if (nntp_has_all_requests(self))
        tell_unread(self, self->unasked.offset, self->unasked.text->len,
                    "they look like a reply, but no command asked for it");
    else
        nntp_yield(self->base.tracker, block_of(&self->unasked));
    nntp_waiting_clear(&self->unasked);
}

static void note_batches(const nntp_stream *self)
{
    nntp_connection known = nntp_connection_of(&self->base);

    known.has_batches = true;
    nntp_connection_set(&self->base, known);
}

static void end_article(nntp_stream *self, bool cut)
{
    nntp_block block = {octets_of(self->held->str, self->line_start), self->carrier,
                        octets_of_buffer(self->id), cut};
    bool in_step = nntp_is_in_step(self);

    if (cut && block.text.size == 0)
        return;
    if (!in_step && (!nntp_is_credible(self, block) || (cut && nntp_is_unasked(self)))) {
        self->search.passed_over += self->offset - self->block_offset;
    } else if (!in_step && nntp_is_unasked(self)) {
        nntp_settle_unasked(self, true);
        set_aside(self, &self->unasked, block);
    } else {
        yield_block(self, block);
    }
}

void nntp_end_block(nntp_stream *self, bool cut)
{
    elem_octets held = octets_of_buffer(self->held);

    if (self->state == IN_ARTICLE) {
        end_article(self, cut);
    } else if (self->state == IN_BATCH) {
        note_batches(self);
        nntp_yield_batch(self->base.tracker, held, cut);
    }
}

static nntp_state begin_block(nntp_stream *self, const nntp_line *line, nntp_state state)
{
    self->carrier = line->carrier;
    self->block_offset = self->line_offset;
    self->batch_left = line->size;
    buffer_set(self->id, line->id);
    self->was_asked_for = line->speaker == SPEAKER_SERVER && nntp_take_request(&self->base, line);
    self->has_early_requests |= self->was_asked_for;
    return state;
}

static nntp_state agree_to_switch(const nntp_stream *self, const nntp_line *line)
{
    tracker_notice(self->base.tracker, NULL, &news_opaque, self->offset,
                   "the server agreed to %s, so no more articles are read on this connection",
                   line->switch_name);
    return OPAQUE;
}

static nntp_state skip_deflated(nntp_stream *self, const nntp_line *line)
{
    if (line->meaning == MEANS_ARTICLE && line->is_exact)
        tracker_notice(self->base.tracker, NULL, &news_unread, self->line_offset,
                       "an article that XFEATURE COMPRESS has compressed was passed over");
    self->skipper = inflate_skipper_new();
    return IN_DEFLATED;
}

/* What holds whether the stream is in step or not. */
static void note_line(nntp_stream *self, const nntp_line *line)
{
    if (line->speaker == SPEAKER_CLIENT &&
        (line->meaning == MEANS_REQUEST || line->meaning == MEANS_SWITCH))
        nntp_note_request(&self->base, line);
    if (line->meaning == MEANS_INVITATION && line->carrier == CARRIER_XBATCH) {
        note_batches(self);
    } else if (line->meaning == MEANS_INVITATION && !self->has_spoken) {
        nntp_connection known = nntp_connection_of(&self->base);

        known.begins_with_offer = true;
        known.begins_with_post = line->carrier == CARRIER_POST;
        nntp_connection_set(&self->base, known);
    }
    self->has_spoken = true;
}

/* In step, a command or a reply is believed in any form. Returns the next state. */
static nntp_state follow(nntp_stream *self, const nntp_line *line)
{
    if (line->is_deflated)
        return skip_deflated(self, line);
    switch (line->meaning) {
    case MEANS_ARTICLE:
        /* XHDR and XPAT are answered with 221 too. */
        return begin_block(self, line,
                           line->carrier == CARRIER_BODY ||
                                   (nntp_is_in_step(self) && line->carrier != CARRIER_HEAD)
                               ? IN_ARTICLE
                               : ANNOUNCED);
    case MEANS_OFFER:
        return begin_block(self, line, ANNOUNCED);
    case MEANS_BATCH:
        return begin_block(self, line, BATCH_OFFERED);
    case MEANS_LIST:
        return IN_LIST;
    case MEANS_GROUP:
        return AFTER_GROUP;
    case MEANS_SWITCH:
        return line->speaker == SPEAKER_SERVER ? agree_to_switch(self, line) : SWITCH_ASKED;
    default:
        return IN_DIALOGUE;
    }
}

static bool has_bare_lf(const nntp_stream *self)
{
    return text_line_at(octets_of_buffer(self->held), self->line_start).bare_lf;
}

/* Where batches are sent, each "#! rnews" line gives the size of an article that can be read. */
static bool resumes_batch(nntp_stream *self, elem_octets text)
{
    elem_octets scheme = batch_scheme(text);

    /* NNTP ends its lines with CRLF, so one with LF alone is not in the body of an article. */
    if (self->speaker == SPEAKER_SERVER || !octets_are(scheme, "rnews") ||
        !(has_bare_lf(self) || nntp_connection_of(&self->base).has_batches))
        return false;
    self->block_offset = self->line_offset;
    return text_to_uint(text_trim(octets_from(text, span_end(span_of(text, scheme)))),
                        &self->batch_left) &&
           self->batch_left > 0;
}

/* A batch need not end with a line end, so the next command may stand at the end of a line. */
static nntp_line find_batch_command(elem_octets text)
{
    size_t start = text.size;

    while (start > 0 && g_ascii_isdigit(text.data[start - 1]))
        start--;

    nntp_line line = nntp_line_read(octets_from(text, start - MIN(start, strlen("XBATCH "))));

    return line.meaning == MEANS_BATCH ? line : (nntp_line){0};
}

static nntp_state pass_over(nntp_stream *self, elem_octets text)
{
    nntp_search *search = &self->search;
    nntp_line command = self->speaker != SPEAKER_SERVER ? find_batch_command(text) : (nntp_line){0};
    bool may_be_cut = search->lines == 0 && search->step != AFTER_SURPRISE;

    if (command.meaning == MEANS_BATCH)
        return follow(self, &command);
    if (resumes_batch(self, text))
        return IN_BATCH;
    if (!may_be_cut && !nntp_is_numbered(text))
        search->passed_over += self->offset - self->line_offset;
    /* Compressed data has no line end before the dot. */
    if (may_be_cut || search->step == AFTER_SURPRISE ||
        (!nntp_is_text(text) && text.data[text.size - 1] == '.' && octets_have(text, 0)))
        return IN_DIALOGUE;
    return IN_UNKNOWN_BLOCK;
}

/*
 * Out of step. The first line may be the end of any line, so it proves nothing. After it, a line
 * that is no command or reply shows that a block is under way, and the dot at its end is certain.
 */
static nntp_state search_on(nntp_stream *self, elem_octets text, const nntp_line *line)
{
    bool is_other_side = self->speaker != SPEAKER_UNKNOWN && line->speaker != self->speaker &&
                         self->search.step != AFTER_SURPRISE;

    if (line->speaker == SPEAKER_UNKNOWN || is_other_side) {
        if (nntp_may_begin_unannounced(self, text))
            return begin_block(self, line, IN_ARTICLE);
        return pass_over(self, text);
    }
    note_line(self, line);
    /* The text of these replies is free, so only the command can tell them from a list's lines. */
    if (line->meaning == MEANS_SWITCH)
        return line->speaker == SPEAKER_SERVER && nntp_take_request(&self->base, line)
                   ? agree_to_switch(self, line)
                   : IN_DIALOGUE;
    if (line->is_deflated || (line->meaning == MEANS_LIST && self->search.lines > 0))
        return follow(self, line);
    return line->is_exact && line->meaning != MEANS_LIST && line->meaning != MEANS_GROUP
               ? follow(self, line)
               : IN_DIALOGUE;
}

static nntp_state read_dialogue(nntp_stream *self, elem_octets text)
{
    nntp_line line = nntp_line_read(text);

    /* A client may send anything, such as the lines of SASL, but a server only replies. */
    if (nntp_is_in_step(self) && line.speaker == SPEAKER_UNKNOWN && text.size > 0 &&
        (self->speaker != SPEAKER_CLIENT || nntp_is_header(text)))
        nntp_set_step(self, AFTER_SURPRISE);
    if (!nntp_is_in_step(self))
        return search_on(self, text, &line);
    if (line.speaker != SPEAKER_UNKNOWN)
        self->speaker = line.speaker;
    note_line(self, &line);
    return follow(self, &line);
}

/* After an offer that was refused comes a command, and after one that was taken a header. */
static nntp_state settle_announced(nntp_stream *self, elem_octets line)
{
    if (nntp_is_header(line))
        return IN_ARTICLE;
    if (!nntp_is_in_step(self))
        return IN_DIALOGUE;
    if (self->carrier == CARRIER_HEAD)
        return self->was_asked_for && self->id->len > 0 ? IN_ARTICLE : IN_LIST;
    if (nntp_line_read(line).speaker == SPEAKER_UNKNOWN)
        nntp_set_step(self, AFTER_SURPRISE);
    return IN_DIALOGUE;
}

/* The state in which a line is to be read, now that it shows what the other side answered. */
static nntp_state settle(nntp_stream *self, elem_octets line)
{
    uint64_t number;

    switch (self->state) {
    case ANNOUNCED:
        return settle_announced(self, line);
    case SWITCH_ASKED:
        return nntp_is_text(line) && line.size >= strlen("HDR") ? IN_DIALOGUE : OPAQUE;
    case AFTER_GROUP:
        return text_to_uint(line, &number) ? IN_LIST : IN_DIALOGUE;
    case IN_ARTICLE:
        /* What looked like a first header may have been the end of a reply. */
        if (self->carrier != CARRIER_NNTP || self->search.lines > 1 || nntp_is_header(line) ||
            octets_begin(line, " ") || octets_begin(line, "\t"))
            return IN_ARTICLE;
        self->search.gap += self->search.gap > 0 ? self->line_start : 0;
        return IN_DIALOGUE;
    default:
        return self->state;
    }
}

static nntp_state read_dot(nntp_stream *self)
{
    nntp_end_block(self, false);
    if (nntp_is_in_step(self))
        return IN_DIALOGUE;
    /* It is the end of a sentence, if the start of its line is missing; or it is in a batch. */
    if ((self->search.lines > 0 || self->search.step == AFTER_SURPRISE) && !has_bare_lf(self))
        nntp_set_step(self, IN_STEP);
    return IN_DIALOGUE;
}

void nntp_read_line(nntp_stream *self)
{
    elem_octets held = octets_of_buffer(self->held);
    elem_octets line = octets_at(held, text_line_at(held, self->line_start).content);
    nntp_state before = self->state = settle(self, line);
    nntp_state next = before;

    if (before != OPAQUE && octets_are(line, "."))
        next = read_dot(self);
    else if (before == IN_DIALOGUE)
        next = read_dialogue(self, line);
    else if (before == IN_UNKNOWN_BLOCK)
        next = pass_over(self, line);

    /* Whether the line is a part of an article or a batch, and not what announces one. */
    bool is_kept = next == IN_BATCH ||
                   (next == IN_ARTICLE && (before == IN_ARTICLE || self->carrier == CARRIER_NNTP));

    if (!is_kept && self->search.lines == 0 && self->search.gap > 0)
        self->search.gap += self->offset - self->line_offset;
    self->search.lines++;
    self->line_offset = self->offset;
    if (!is_kept) {
        nntp_go_on(self, next);
        return;
    }
    if (before != IN_ARTICLE)
        g_string_erase(self->held, 0, (gssize)self->line_start);
    else if (octets_begin(line, "."))
        g_string_erase(self->held, (gssize)self->line_start, 1);
    self->line_start = self->held->len;
    self->state = next;
}
