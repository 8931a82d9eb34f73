#include "impfuzz/mutate/cargo.h"

#include "imp/fields.h"
#include "impfuzz/mutate/feed.h"
#include "mule/fields.h"
#include "pmul/fields.h"

typedef struct unloading {
    cargo load;
    elem_octets outermost;
    int sources;
} unloading;

static void unload(const elem_event *event, void *context)
{
    unloading *self = context;

    if (event->kind == ELEM_EVENT_ENTER && self->sources++ == 0)
        self->outermost = event->value.octets;
    self->sources -= event->kind == ELEM_EVENT_LEAVE;
    if (event->field == &imp_bag_content)
        append_octets(self->load.stream, event->value.octets);
    else if (event->kind == ELEM_EVENT_OPEN)
        g_ptr_array_add(event->field == &pmul_protocol ? self->load.datagrams : self->load.messages,
                        buffer_of(self->outermost));
}

cargo cargo_read(elem_octets capture)
{
    unloading self = {.load = {g_string_new(NULL), g_ptr_array_new_with_free_func(buffer_free),
                               g_ptr_array_new_with_free_func(buffer_free)}};
    elem_decoder *decoder = feed_decoder_new(unload, &self);

    decoder->mute_diagnostics = true;
    elem_decoder_select(decoder, NULL, false);
    elem_decoder_select(decoder, &imp_bag_content, true);
    elem_decoder_select(decoder, &pmul_protocol, true);
    elem_decoder_select(decoder, &mule_cdt, true);
    feed_input(decoder, capture, false);
    elem_decoder_free(decoder);
    return self.load;
}

void cargo_clear(cargo *load)
{
    buffer_free(load->stream);
    g_ptr_array_unref(load->datagrams);
    g_ptr_array_unref(load->messages);
}
