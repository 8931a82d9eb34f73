/* This finds where each command and its data end. mail/smtp.c reads them. */
#include "content/smtp_stream.h"

#include "base/lines.h"
#include "base/scan.h"
#include "content/smtp_mail.h"
#include "mail/fields.h"

enum {
    LONGEST_COMMAND = 4096, /* no more of a line is kept, outside a mail */
    TLS_HANDSHAKE = 0x16
};

typedef enum smtp_state {
    AT_COMMAND,
    AFTER_STARTTLS, /* TLS follows if the server agrees */
    AFTER_DATA,     /* so does a mail */
    IN_DATA,
    IN_CHUNK
} smtp_state;

typedef struct smtp_stream {
    elem_stream base;
    smtp_reader reader;
    smtp_state state;
    GString *held;     /* the command that is being read, with its data so far */
    size_t line_start; /* in `held` */
    size_t envelope_size;
    uint64_t chunk_left;
    bool is_last_chunk;
    bool began_midway; /* and no mail has begun since */
    bool skipping;     /* the rest of a mail that has been given up */
} smtp_stream;

static void go_on(smtp_stream *self, smtp_state state)
{
    if (self->held->allocated_len > 2 * (size_t)LONGEST_COMMAND) {
        buffer_free(self->held);
        self->held = g_string_new(NULL);
    }
    g_string_truncate(self->held, 0);
    self->line_start = 0;
    self->state = state;
}

static bool read_held(smtp_stream *self)
{
    self->reader.text = octets_of_buffer(self->held);
    self->reader.position = 0;
    return smtp_step(&self->reader);
}

static size_t footprint(const elem_stream *stream)
{
    const smtp_stream *self = (const smtp_stream *)stream;
    const GString *mail = self->reader.current.mail;

    if (mail == NULL && self->state < IN_DATA)
        return 0;
    return self->held->allocated_len + self->envelope_size +
           (mail != NULL ? mail->allocated_len : 0);
}

static bool is_in_mail(const smtp_stream *self)
{
    const GString *mail = self->reader.current.mail;

    return !self->skipping && (self->state >= IN_DATA || (mail != NULL && mail->len > 0));
}

/* Yields what there is of the mail, and passes over the rest. The unfinished line is kept. */
static void give_up(smtp_stream *self, const char *why)
{
    elem_octets held = octets_of_buffer(self->held);
    GString *line = buffer_of(
        octets_at(held, (span){self->line_start, self->state == IN_CHUNK ? 0 : strlen(".\r\n")}));

    if (is_in_mail(self)) {
        if (self->state >= IN_DATA)
            read_held(self);
        if (self->state == IN_CHUNK)
            append_octets(self->reader.current.mail, octets_from(held, self->line_start));
        smtp_mail_yield(self->base.tracker, &self->reader.current, why);
        self->skipping = true;
    }
    smtp_reader_clear(&self->reader);
    self->envelope_size = 0;
    go_on(self, self->state == AFTER_DATA ? AT_COMMAND : self->state);
    append_octets(self->held, octets_of_buffer(line));
    buffer_free(line);
}

static void end_unit(smtp_stream *self, bool ends_mail)
{
    if (!self->skipping && read_held(self))
        smtp_mail_yield(self->base.tracker, &self->reader.current, NULL);
    if (self->reader.current.sender == NULL)
        self->envelope_size = 0;
    self->skipping &= !ends_mail;
    go_on(self, AT_COMMAND);
}

static void end_command(smtp_stream *self, elem_octets line)
{
    scanner words = {line, 0};
    elem_octets verb = scan_between(&words, BLANKS);

    self->line_start = self->held->len;
    if (octets_are(verb, "BDAT") && text_to_uint(scan_between(&words, BLANKS), &self->chunk_left)) {
        self->is_last_chunk = octets_are(scan_between(&words, BLANKS), "LAST");
        self->state = IN_CHUNK;
        if (self->chunk_left == 0)
            end_unit(self, self->is_last_chunk);
        return;
    }
    if (is_in_mail(self) && smtp_detect(line) && !octets_are(verb, "NOOP")) {
        smtp_mail_yield(self->base.tracker, &self->reader.current,
                        "the client went on without sending its last chunk");
        self->envelope_size = 0;
    }
    self->skipping = false;
    if (octets_are(text_trim(line), "DATA")) {
        self->state = AFTER_DATA;
        self->began_midway = false;
    } else if (octets_are(verb, "STARTTLS")) {
        go_on(self, AFTER_STARTTLS);
    } else if (octets_are(line, ".") && self->began_midway) {
        self->began_midway = false;
        tracker_notice(self->base.tracker, NULL, &mail_smtp_cut, 0,
                       "a mail ends here whose beginning was not captured");
        go_on(self, AT_COMMAND);
    } else if (octets_are(verb, "DATA") || octets_are(verb, "BDAT")) {
        go_on(self, AT_COMMAND);
    } else {
        self->envelope_size += line.size + BUDGET_OVERHEAD;
        end_unit(self, true);
    }
}

static void end_line(smtp_stream *self)
{
    elem_octets held = octets_of_buffer(self->held);
    text_line line = text_line_at(held, self->line_start);

    /* No header looks like these commands, so the server has refused DATA. */
    if (self->state == AFTER_DATA && smtp_detect(octets_at(held, line.content))) {
        g_string_erase(self->held, 0, (gssize)self->line_start);
        held = octets_of_buffer(self->held);
        line = text_line_at(held, 0);
        self->state = AT_COMMAND;
    }
    if (self->state < AFTER_DATA) {
        self->state = AT_COMMAND;
        end_command(self, octets_at(held, line.content));
    } else if (octets_are(octets_at(held, line.content), ".")) {
        end_unit(self, true);
    } else if (self->skipping) {
        go_on(self, IN_DATA);
    } else {
        self->state = IN_DATA;
        self->line_start = held.size;
    }
}

/* Each take_ function returns how many octets it has used. */

static size_t take_chunk(smtp_stream *self, elem_octets data)
{
    data.size = (size_t)MIN(data.size, self->chunk_left);
    self->chunk_left -= data.size;
    if (!self->skipping)
        append_octets(self->held, data);
    if (self->chunk_left == 0)
        end_unit(self, self->is_last_chunk);
    return data.size;
}

static size_t take_line(smtp_stream *self, elem_octets data)
{
    text_line line = text_line_at(data, 0);

    append_octets(self->held, octets_of(data.data, line.next));
    if ((self->state < AFTER_DATA || self->skipping) && self->held->len > LONGEST_COMMAND)
        g_string_append(g_string_truncate(self->held, LONGEST_COMMAND), line.ended ? "\n" : "");
    if (line.ended)
        end_line(self);
    return line.next;
}

static void enforce_limit(smtp_stream *self)
{
    const elem_decoder *decoder = self->base.tracker->decoder;
    const GString *mail = self->reader.current.mail;

    if (self->state < AFTER_DATA && !is_in_mail(self))
        return;
    if (self->held->len + (mail != NULL ? mail->len : 0) <=
        decoder->limits[ELEM_OPTION_MAX_SIZE] + LONGEST_COMMAND)
        return;

    char *why =
        g_strconcat("it exceeds ", describe_limit(decoder, ELEM_OPTION_MAX_SIZE).text, NULL);

    self->state = self->state == AFTER_DATA ? IN_DATA : self->state;
    give_up(self, why);
    g_free(why);
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    smtp_stream *self = (smtp_stream *)stream;

    (void)complete;
    for (size_t offset = seen; offset < segment.size && !stream->is_opaque;) {
        elem_octets rest = octets_from(segment, offset);

        if (self->state == AFTER_STARTTLS && self->held->len == 0 &&
            rest.data[0] == TLS_HANDSHAKE) {
            stream->is_opaque = true;
            tracker_notice(stream->tracker, NULL, &mail_smtp_opaque, 0,
                           "the session turns to TLS, so no more mail is read on this connection");
            return;
        }
        offset += self->state == IN_CHUNK ? take_chunk(self, rest) : take_line(self, rest);
        enforce_limit(self);
    }
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    smtp_stream *self = (smtp_stream *)stream;

    if (stream->is_opaque)
        return;

    char *why = g_strdup_printf("%zu octets of the session are missing, %s", lost, cause);

    if (!is_in_mail(self) && !self->skipping)
        tracker_notice(stream->tracker, NULL, &mail_smtp_cut, 0, "%s; they may have held a mail",
                       why);
    give_up(self, why);
    g_free(why);
    if (self->state == IN_CHUNK && lost < self->chunk_left) {
        self->chunk_left -= lost;
        return;
    }
    /* The end of the mail may be among what is lost, so from here on commands are looked for. */
    self->skipping &= self->state == IN_CHUNK;
    go_on(self, AT_COMMAND);
}

static void flush(elem_stream *stream)
{
    give_up((smtp_stream *)stream, "the session or the capture ends there");
}

static void drop(elem_stream *stream)
{
    char *why =
        g_strconcat("the reassembly state exceeds ",
                    describe_limit(stream->tracker->decoder, ELEM_OPTION_MAX_STATE).text, NULL);

    give_up((smtp_stream *)stream, why);
    g_free(why);
}

static void clear(elem_stream *stream)
{
    smtp_reader_clear(&((smtp_stream *)stream)->reader);
    buffer_free(((smtp_stream *)stream)->held);
}

elem_stream *smtp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    smtp_stream *self = stream_new(tracker, &class, sizeof *self, sequence);

    self->reader.lenient = true;
    self->began_midway = !at_start;
    self->held = g_string_new(NULL);
    return &self->base;
}
