/* -T notation of the bags and messages inside an input. */
#include "imp/fields.h"
#include "impdump/print/printer.h"
#include "lib/cli/output.h"
#include "lib/notation/writer.h"
#include "mule/fields.h"

static void on_event(printer *self, const scene *at, const elem_event *event)
{
    bool is_message = event->kind == ELEM_EVENT_OPEN && event->field == &mule_cdt;

    (void)self;
    if (event->field != &imp_bag_content && !is_message)
        return;
    if (at->packet.frame != 0)
        g_string_append_printf(output_buffer(), "# frame %u\n", at->packet.frame);
    notation_print(is_message ? scene_source(at)->data : event->value.octets,
                   is_message ? ELEM_KIND_CDT : ELEM_KIND_IMP);
}

printer *notation_printer(elem_decoder *decoder)
{
    printer *self = g_new(printer, 1);

    *self = (printer){.event = on_event};
    elem_decoder_select(decoder, &imp_bag_content, true);
    elem_decoder_select(decoder, &mule_cdt, true);
    return self;
}
