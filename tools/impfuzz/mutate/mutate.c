#include "impfuzz/mutate/mutate.h"

#include "mule/wrap.h"

enum {
    ATTEMPTS = 12
};

GPtrArray *mutator_list(void)
{
    static const mutator *const tables[] = {element_mutators, sharing_mutators, message_mutators,
                                            text_mutators,    x400_mutators,    wrapper_mutators,
                                            packet_mutators,  sequence_mutators};
    GPtrArray *all = g_ptr_array_new();

    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        for (const mutator *m = tables[i]; m->name != NULL; m++)
            g_ptr_array_add(all, GSIZE_TO_POINTER((gsize)m));
    }
    return all;
}

/* The octets of an input at a layer, for buffer_free; or NULL if it has no such layer. */
static GString *dig(rng *dice, elem_octets data, layer wanted)
{
    layer top = layer_of(data);
    bool explicit_tags;

    if (top == wanted || (top == LAYER_DATAGRAMS && wanted == LAYER_STREAM))
        return buffer_of(data);
    if (top != LAYER_DATAGRAMS)
        return top == LAYER_CDT && wanted == LAYER_TEXT ? unwrap_payload(data, &explicit_tags)
                                                        : NULL;

    payloads carried = payloads_read(data);
    const GPtrArray *choices = wanted == LAYER_PDU ? carried.datagrams : carried.messages;
    const GString *part = choices->len > 0 ? choices->pdata[rng_below(dice, choices->len)] : NULL;
    GString *found = NULL;

    if (wanted == LAYER_BAGS)
        found = buffer_of(octets_of_buffer(carried.stream));
    else if (part != NULL && wanted == LAYER_TEXT)
        found = unwrap_payload(octets_of_buffer(part), &explicit_tags);
    else if (part != NULL)
        found = buffer_of(octets_of_buffer(part));
    payloads_clear(&carried);
    return found;
}

typedef struct attempt {
    const mutator *how;
    change work;
} attempt;

/* Applies the mutator to octets of its own layer. */
static bool apply_here(attempt *a, GString *data)
{
    GArray *nodes = layout_read(a->how->where, octets_of_buffer(data));
    GString *before = buffer_of(octets_of_buffer(data));

    a->work.data = data;
    a->work.nodes = nodes;

    bool done = a->how->apply(&a->work);

    if (done && a->how->mends && a->how->where == LAYER_BAGS)
        mend_elements(data);
    if (done && a->how->mends && a->how->where == LAYER_PDU)
        mend_pdu(data);
    done = done && !g_string_equal(before, data);
    buffer_free(before);
    g_array_unref(nodes);
    return done;
}

static bool apply_to_message(attempt *a, GString *message)
{
    if (a->how->where == LAYER_CDT)
        return apply_here(a, message);

    bool explicit_tags;
    GString *payload = unwrap_payload(octets_of_buffer(message), &explicit_tags);
    bool done = payload != NULL && apply_here(a, payload);

    if (done)
        mule_wrap(g_string_truncate(message, 0), octets_of_buffer(payload), explicit_tags);
    buffer_free(payload);
    return done;
}

static bool apply_to_capture(attempt *a, GString *capture, payloads *carried)
{
    const GPtrArray *parts = a->how->where == LAYER_PDU ? carried->datagrams : carried->messages;
    GString *part = parts->len > 0 ? parts->pdata[rng_below(a->work.dice, parts->len)] : NULL;

    a->work.data = capture;
    a->work.carried = carried;
    if (a->how->where >= LAYER_STREAM)
        return a->how->apply(&a->work);
    if (a->how->where == LAYER_BAGS)
        part = carried->stream;

    bool is_message = a->how->where == LAYER_CDT || a->how->where == LAYER_TEXT;

    if (part == NULL || !(is_message ? apply_to_message(a, part) : apply_here(a, part)))
        return false;
    if (a->how->where == LAYER_PDU)
        wrap_datagrams(capture, carried->datagrams);
    else
        wrap_traffic(capture, &link_defaults, octets_of_buffer(part), is_message);
    return true;
}

/* The layers that an input has, as bits. */
static unsigned layers_in(layer top, const payloads *carried)
{
    unsigned message = 1U << LAYER_CDT | 1U << LAYER_TEXT;

    if (top != LAYER_DATAGRAMS)
        return top == LAYER_CDT ? message : 1U << top;
    return (carried->stream->len > 0 ? 1U << LAYER_BAGS | 1U << LAYER_STREAM : 0) |
           (carried->datagrams->len > 0 ? 1U << LAYER_PDU | 1U << LAYER_DATAGRAMS : 0) |
           (carried->messages->len > 0 ? message : 0);
}

/* The few mutators of packets get more weight, or a capture would seldom meet one. */
static const mutator *pick_mutator(rng *dice, const GPtrArray *chosen, unsigned layers)
{
    const mutator *picked = NULL;
    size_t total = 0;

    for (guint i = 0; i < chosen->len; i++) {
        const mutator *m = chosen->pdata[i];
        size_t weight = m->where == LAYER_STREAM ? 12 : (m->where >= LAYER_PDU ? 3 : 1);

        if ((layers >> m->where & 1) != 0 && rng_below(dice, total += weight) < weight)
            picked = m;
    }
    return picked;
}

const mutator *mutate(rng *dice, const GPtrArray *chosen, GString *data, elem_octets donor,
                      size_t *offset)
{
    GString *original = buffer_of(octets_of_buffer(data));
    layer top = layer_of(octets_of_buffer(data));
    const mutator *applied = NULL;

    for (int i = 0; i < ATTEMPTS && applied == NULL; i++) {
        payloads carried =
            top == LAYER_DATAGRAMS ? payloads_read(octets_of_buffer(data)) : (payloads){0};
        attempt a = {pick_mutator(dice, chosen, layers_in(top, &carried)), {.dice = dice}};
        GString *graft = a.how != NULL ? dig(dice, donor, a.how->where) : NULL;
        bool done = false;

        if (graft == NULL && a.how != NULL)
            graft = dig(dice, octets_of_buffer(original), a.how->where);
        a.work.donor = graft != NULL ? octets_of_buffer(graft) : NO_OCTETS;
        if (a.how != NULL && top == LAYER_DATAGRAMS)
            done = apply_to_capture(&a, data, &carried);
        else if (a.how != NULL)
            done = (top == LAYER_CDT ? apply_to_message : apply_here)(&a, data);
        if (done && !g_string_equal(original, data))
            applied = a.how;
        else
            buffer_set(data, octets_of_buffer(original));
        *offset = a.work.offset;
        buffer_free(graft);
        if (top == LAYER_DATAGRAMS)
            payloads_clear(&carried);
    }
    buffer_free(original);
    return applied;
}
