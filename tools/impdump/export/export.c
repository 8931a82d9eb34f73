/* -w: a capture of the chosen messages, which tells their story in Wireshark without the plugin. */
#include "delivery/fields.h"
#include "imp/fields.h"
#include "impdump/export/excerpt.h"
#include "impdump/export/pcapng_writer.h"
#include "impdump/print/values.h"
#include "lib/cli/cli.h"
#include "lib/cli/redirect.h"
#include "mail/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"

#include <inttypes.h>

enum {
    MOST_LINES = 1 << 20 /* octets of comments that are gathered on one thing */
};

typedef struct exporter {
    printer base;
    const char *path;
    provenance origins;
    belonging owners;
    excerpt *kept;
    uint32_t found_in; /* the latest frame that something was found in */
    /* Of the unit, outside any message. */
    GString *comments;
    bool has_claim;
    bool is_chosen;
    /* Of the message. */
    size_t depth;
    claim message;
    GString *message_comments;
    GString *mail;
} exporter;

static const elem_field *const commented[] = {&pmul_protocol, &delivery_account, &delivery_receiver,
                                              &delivery_bounce};

static void add_comment(GString *lines, const elem_event *event)
{
    const elem_field *field = event->field;

    if (lines->len > MOST_LINES || event->kind == ELEM_EVENT_CLOSE)
        return;
    if (field->type == ELEM_TYPE_DIAGNOSTIC) {
        append_diagnostic(lines, event, false);
        g_string_append_c(lines, '\n');
    }
    for (size_t i = 0; i < G_N_ELEMENTS(commented); i++) {
        if (field == commented[i] && event->text != NULL)
            g_string_append_printf(lines, "%s: %s\n",
                                   field == &delivery_account ? "Delivery" : field->label,
                                   event->text);
    }
}

static void note_in_message(exporter *self, const elem_event *event)
{
    const elem_field *field = event->field;

    if (field == &delivery_transfer)
        self->message.about.transfer = (uint32_t)event->value.number;
    else if (field == &imp_transaction_index)
        self->message.about.transaction = (uint32_t)event->value.number;
    else
        add_comment(self->message_comments, event);
}

static void end_message(exporter *self, const scene *at)
{
    belonging_add_message(&self->owners, self->message);
    self->has_claim = true;
    if (self->message.is_chosen || self->message.about.transaction != 0)
        excerpt_add_note(self->kept, at, self->message, true,
                         octets_of_buffer(self->message_comments), octets_of_buffer(self->mail));
    g_string_truncate(self->mail, 0);
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    exporter *self = (exporter *)base;
    bool is_message = (event->field->flags & ELEM_FIELD_MESSAGE) != 0;

    /* A mail that stands alone has its content just before it. */
    if (event->field == &mail_content || event->field == &news_content) {
        if (at->is_chosen && self->mail->len == 0)
            append_octets(self->mail, event->value.octets);
    } else if (is_message && event->kind == ELEM_EVENT_OPEN && self->depth++ == 0) {
        self->message = (claim){.is_chosen = at->is_chosen};
        g_string_append_c(g_string_assign(self->message_comments, event->text), '\n');
    } else if (is_message && event->kind == ELEM_EVENT_CLOSE && --self->depth == 0) {
        end_message(self, at);
    } else if (self->depth > 0) {
        note_in_message(self, event);
    } else if (event->field == &pmul_stream || event->field == &delivery_account_of) {
        belonging_add(&self->owners,
                      (claim){{.transfer = (uint32_t)event->value.number}, at->is_chosen});
        self->has_claim = true;
    } else {
        add_comment(self->comments, event);
        self->is_chosen = at->is_chosen;
    }
}

static void end_unit(printer *base, const scene *at)
{
    exporter *self = (exporter *)base;
    bool has_comments = self->comments->len > 0;

    /* A fault or a PDU that belongs to no message stands for itself. */
    if (!self->has_claim && has_comments && self->is_chosen)
        belonging_add(&self->owners, (claim){.is_chosen = true});
    if (has_comments && at->packet.frame != 0)
        excerpt_add_note(self->kept, at, (claim){.is_chosen = true}, false,
                         octets_of_buffer(self->comments), NO_OCTETS);
    if (at->frames->len > 0)
        belonging_end_unit(&self->owners, &g_array_index(at->frames, uint32_t, 0), at->frames->len);
    else
        belonging_end_unit(&self->owners, &at->packet.frame, at->packet.frame != 0);
    self->found_in = MAX(self->found_in, at->packet.frame);
    self->has_claim = false;
    g_string_truncate(self->comments, 0);
}

static void on_packet(printer *base, const captured *packet, uint32_t frame)
{
    const exporter *self = (const exporter *)base;

    if (frame == self->found_in || frame == self->origins.held)
        excerpt_add_packet(self->kept, packet, frame);
}

static void finish(printer *base, const capture_notes *notes)
{
    exporter *self = (exporter *)base;
    uint64_t shared = belonging_settle(&self->owners, &self->origins);

    (void)notes;
    redirect_begin(self->path);

    excerpt_counts counts = excerpt_finish(self->kept, &self->owners);

    redirect_commit();
    if (shared > 0)
        cli_say("%s: packets that also concern a message that was not chosen: %" PRIu64, self->path,
                shared);
    if (counts.mails_cut > 0)
        cli_say("%s: mails cut to %d octets, since Wireshark reads no longer packet: %" PRIu64
                "; --extract writes them whole",
                self->path, LONGEST_EXPORTED, counts.mails_cut);
    if (counts.not_written > 0)
        cli_say("%s: messages left out, since they are no mail and came in no packet: %" PRIu64,
                self->path, counts.not_written);
    base->has_failed = counts.not_written > 0;
    belonging_clear(&self->owners);
    provenance_clear(&self->origins);
    buffer_free(self->comments);
    buffer_free(self->message_comments);
    buffer_free(self->mail);
}

printer *export_printer(elem_decoder *decoder, const char *path)
{
    static const elem_field *const needed[] = {&pmul_stream,         &delivery_transfer,
                                               &delivery_account_of, &imp_transaction_index,
                                               &mail_content,        &news_content};
    exporter *self = g_new(exporter, 1);

    *self = (exporter){.base = {.event = on_event,
                                .end_unit = end_unit,
                                .packet = on_packet,
                                .finish = finish,
                                .origins = &self->origins,
                                .sees_all = true,
                                .hindsight = HINDSIGHT_IN_PLACE},
                       .path = path,
                       .kept = excerpt_new(),
                       .comments = g_string_new(NULL),
                       .message_comments = g_string_new(NULL),
                       .mail = g_string_new(NULL)};
    provenance_init(&self->origins);
    belonging_init(&self->owners);
    for (size_t i = 0; i < G_N_ELEMENTS(needed); i++)
        elem_decoder_select(decoder, needed[i], true);
    for (size_t i = 0; i < G_N_ELEMENTS(commented); i++)
        elem_decoder_select(decoder, commented[i], true);
    return &self->base;
}
