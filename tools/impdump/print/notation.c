/* -T notation of the bags and messages inside an input. */
#include "imp/fields.h"
#include "impdump/print/printer.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/notation/writer.h"
#include "mule/fields.h"

typedef struct speller {
    printer base;
    bool has_message; /* the present unit */
    bool is_spelled;
    size_t left_out;
} speller;

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    speller *self = (speller *)base;
    bool is_message = event->kind == ELEM_EVENT_OPEN && event->field == &mule_cdt;

    self->has_message |= (event->field->flags & ELEM_FIELD_MESSAGE) != 0;
    if (event->field != &imp_bag_content && !is_message)
        return;
    self->is_spelled = true;
    if (at->packet.frame != 0)
        g_string_append_printf(output_buffer(), "# frame %u\n", at->packet.frame);
    notation_print(is_message ? scene_source(at)->data : event->value.octets,
                   is_message ? ELEM_KIND_CDT : ELEM_KIND_IMP);
}

static void end_unit(printer *base, const scene *at)
{
    speller *self = (speller *)base;

    (void)at;
    self->left_out += self->has_message && !self->is_spelled;
    self->has_message = self->is_spelled = false;
}

static void finish(printer *base, const capture_notes *notes)
{
    const speller *self = (const speller *)base;

    (void)notes;
    if (self->left_out > 0)
        cli_say("messages left out of the notation, since they came in no bag or CompressedData: "
                "%zu; --extract writes mails and articles",
                self->left_out);
}

printer *notation_printer(elem_decoder *decoder)
{
    speller *self = g_new(speller, 1);

    *self = (speller){.base = {.event = on_event, .end_unit = end_unit, .finish = finish}};
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    elem_decoder_select(decoder, &imp_bag_content, true);
    elem_decoder_select(decoder, &mule_cdt, true);
    return &self->base;
}
