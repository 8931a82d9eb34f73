/* -T smtp: the commands that would send each mail on, as a gateway from MULE or X.400 does. */
#include "impdump/print/printer.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mule/compose.h"
#include "mule/fields.h"
#include "node/smtp_gateway.h"

typedef struct smtp {
    printer base;
    const char *const *omitted;
} smtp;

static void tell(const scene *at, const GString *text)
{
    if (at->packet.frame != 0)
        cli_say("%s: frame %u: %s", at->input, at->packet.frame, text->str);
    else
        cli_say("%s: %s", at->input, text->str);
}

static void leave_out(printer *self, const scene *at, const char *why)
{
    GString *text = g_string_append(g_string_new("a mail is left out, since "), why);

    tell(at, text);
    buffer_free(text);
    self->has_failed = true;
}

/* A notification would go back by MULE, not to this server, so it is only called for here. */
static void tell_fate(printer *self, const scene *at, bool can_be_told, const fate *outcome)
{
    bool is_wanted = can_be_told && fate_is_asked_for(outcome);

    if (outcome->kind != FATE_FAILED && !is_wanted)
        return;

    GString *text = g_string_new("the mail for ");

    envelope_append_address(text, outcome->line);
    g_string_append(text, outcome->kind == FATE_FAILED ? " is left out, since " : " is ");
    g_string_append(text, outcome->words);
    if (is_wanted)
        g_string_append_printf(text,
                               "; its sender is owed a notification with status %s, which "
                               "impgen relay --smtp writes",
                               outcome->status);
    tell(at, text);
    buffer_free(text);
    self->has_failed |= outcome->kind == FATE_FAILED;
}

static void print(smtp *self, const scene *at, elem_octets payload)
{
    smtp_gateway gateway = smtp_gateway_for(payload, self->omitted);
    envelope found = envelope_find(payload, true);
    bool can_be_told = has_return_path(payload);

    if (found.lines < 2)
        leave_out(&self->base, at, "it has no recipient");
    smtp_gateway_append(output_buffer(), &gateway);
    for (size_t offset = text_line_at(payload, 0).next; offset < found.end;
         offset = text_line_at(payload, offset).next) {
        fate outcome = smtp_gateway_decide(
            &gateway, octets_at(payload, text_line_at(payload, offset).content));

        tell_fate(&self->base, at, can_be_told, &outcome);
    }
}

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    if (event->field == &mule_payload || event->field == &mixer_p1_payload) {
        print((smtp *)base, at, event->value.octets);
    } else if (event->field == &mail_content && event->offset == 0 && at->source_count == 1 &&
               at->packet.frame == 0) {
        /* A mail by itself has only its headers to give it an envelope. */
        GString *payload = g_string_new(NULL);
        char *fault = mule_compose(payload, event->value.octets, &(envelope_wishes){0});

        if (fault != NULL)
            leave_out(base, at, fault);
        else
            print((smtp *)base, at, octets_of_buffer(payload));
        g_free(fault);
        buffer_free(payload);
    }
}

printer *smtp_printer(elem_decoder *decoder, char **omitted)
{
    smtp *self = g_new(smtp, 1);

    *self = (smtp){.base.event = on_event, .omitted = (const char *const *)omitted};
    elem_decoder_select(decoder, &mule_payload, true);
    elem_decoder_select(decoder, &mixer_p1_payload, true);
    elem_decoder_select(decoder, &mail_content, true);
    return &self->base;
}
