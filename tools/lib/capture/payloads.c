#include "lib/capture/payloads.h"

#include "imp/fields.h"
#include "lib/capture/feed.h"
#include "mule/fields.h"
#include "pmul/fields.h"

typedef struct collector {
    payloads carried;
    elem_octets outermost;
    int sources;
} collector;

static void unload(const elem_event *event, void *context)
{
    collector *self = context;

    if (event->kind == ELEM_EVENT_ENTER && self->sources++ == 0)
        self->outermost = event->value.octets;
    self->sources -= event->kind == ELEM_EVENT_LEAVE;
    if (event->field == &imp_bag_content)
        append_octets(self->carried.stream, event->value.octets);
    else if (event->kind == ELEM_EVENT_OPEN)
        g_ptr_array_add(event->field == &pmul_protocol ? self->carried.datagrams
                                                       : self->carried.messages,
                        buffer_of(self->outermost));
}

payloads payloads_read(elem_octets capture)
{
    collector self = {.carried = {g_string_new(NULL), g_ptr_array_new_with_free_func(buffer_free),
                                  g_ptr_array_new_with_free_func(buffer_free)}};
    elem_decoder *decoder = feed_decoder_new(unload, &self);

    decoder->mute_diagnostics = true;
    elem_decoder_select(decoder, NULL, false);
    elem_decoder_select(decoder, &imp_bag_content, true);
    elem_decoder_select(decoder, &pmul_protocol, true);
    elem_decoder_select(decoder, &mule_cdt, true);
    feed_input(decoder, capture, false);
    elem_decoder_free(decoder);
    return self.carried;
}

void payloads_clear(payloads *carried)
{
    buffer_free(carried->stream);
    g_ptr_array_unref(carried->datagrams);
    g_ptr_array_unref(carried->messages);
}
