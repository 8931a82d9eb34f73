#include "impfuzz/mutate/layout.h"

#include "lib/capture/feed.h"
#include "lib/capture/reader.h"

enum {
    MAX_NODES = 1 << 16
};

typedef struct gathering {
    GArray *nodes;
    GArray *open; /* for each open group, its index or -1 */
    int32_t parent;
    size_t base;
    size_t size;
    int sources;
    int units; /* outermost sources so far */
    bool first_unit_only;
} gathering;

static int32_t add_node(gathering *self, const elem_event *event)
{
    const elem_field *field = event->field;
    node added = {field,
                  {self->base + event->offset, event->length},
                  self->parent,
                  event->kind == ELEM_EVENT_OPEN};

    if (self->sources != 1 || (self->first_unit_only && self->units > 1) ||
        self->nodes->len == MAX_NODES || field->type == ELEM_TYPE_DIAGNOSTIC ||
        (field->flags & (ELEM_FIELD_GENERATED | ELEM_FIELD_CONTENT)) != 0 ||
        (event->length == 0 && event->offset == 0) || span_end(added.at) > self->size)
        return -1;
    g_array_append_val(self->nodes, added);
    return (int32_t)self->nodes->len - 1;
}

static void gather_node(const elem_event *event, void *context)
{
    gathering *self = context;
    int32_t index;

    switch (event->kind) {
    case ELEM_EVENT_ENTER:
        self->base = self->sources == 0 ? event->offset : self->base;
        self->units += self->sources++ == 0;
        break;
    case ELEM_EVENT_LEAVE:
        self->sources--;
        break;
    case ELEM_EVENT_ITEM:
        add_node(self, event);
        break;
    case ELEM_EVENT_OPEN:
        index = add_node(self, event);
        g_array_append_val(self->open, index);
        self->parent = index >= 0 ? index : self->parent;
        break;
    case ELEM_EVENT_CLOSE:
        index = g_array_index(self->open, int32_t, self->open->len - 1);
        g_array_set_size(self->open, self->open->len - 1);
        if (index >= 0) {
            g_array_index(self->nodes, node, index).at.length = event->length;
            self->parent = g_array_index(self->nodes, node, index).parent;
        }
        break;
    }
}

GArray *layout_read(layer which, elem_octets data)
{
    gathering self = {
        .nodes = g_array_new(FALSE, FALSE, sizeof(node)),
        .open = g_array_new(FALSE, FALSE, sizeof(int32_t)),
        .parent = -1,
        .size = data.size,
        .first_unit_only = which == LAYER_PDU,
    };
    elem_decoder *decoder = feed_decoder_new(gather_node, &self);
    elem_kind detected = elem_detect(data.data, data.size);
    elem_kind text =
        detected == ELEM_KIND_MAIL || detected == ELEM_KIND_NEWS ? detected : ELEM_KIND_MULE;

    decoder->mute_diagnostics = true;
    /* The payload has no nodes here, so it need not be inflated and read. */
    if (which == LAYER_CDT)
        elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, data.size + 1);
    if (which == LAYER_PDU)
        feed_datagram(decoder, data);
    else
        elem_decode(decoder,
                    which == LAYER_BAGS ? ELEM_KIND_IMP
                                        : (which == LAYER_CDT ? ELEM_KIND_CDT : text),
                    data.data, data.size);
    elem_decoder_free(decoder);
    g_array_unref(self.open);
    return self.nodes;
}

const node *layout_pick(rng *dice, const GArray *nodes, elem_octets data, node_test *test,
                        const void *context)
{
    const node *picked = NULL;
    size_t passed = 0;

    for (guint i = 0; i < nodes->len; i++) {
        const node *candidate = &g_array_index(nodes, node, i);

        if (test(candidate, data, context) && rng_one_in(dice, ++passed))
            picked = candidate;
    }
    return picked;
}

bool node_has_field(const node *candidate, elem_octets data, const void *field)
{
    (void)data;
    return candidate->field == field;
}

layer layer_of(elem_octets data)
{
    elem_kind kind = elem_detect(data.data, data.size);

    if (capture_detect(data))
        return LAYER_DATAGRAMS;
    if (kind == ELEM_KIND_MULE || kind == ELEM_KIND_MAIL || kind == ELEM_KIND_NEWS ||
        kind == ELEM_KIND_P1)
        return LAYER_TEXT;
    return kind == ELEM_KIND_CDT ? LAYER_CDT : LAYER_BAGS;
}
