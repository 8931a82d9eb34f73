/* -T smtp: the commands that would send each mail on, as a gateway from MULE or X.400 does. */
#include "mail/smtp.h"

#include "impdump/print/printer.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mule/compose.h"
#include "mule/fields.h"

typedef struct smtp {
    printer base;
    const char *const *omitted;
} smtp;

static void leave_out(printer *self, const scene *at, const char *why)
{
    if (at->packet.frame != 0)
        cli_say("%s: frame %u: a mail is left out, since %s", at->input, at->packet.frame, why);
    else
        cli_say("%s: a mail is left out, since %s", at->input, why);
    self->has_failed = true;
}

static void print(smtp *self, const scene *at, elem_octets payload)
{
    const char *fault = smtp_append_transaction(output_buffer(), payload, self->omitted);

    if (fault != NULL)
        leave_out(&self->base, at, fault);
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
