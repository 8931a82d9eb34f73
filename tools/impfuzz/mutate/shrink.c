#include "impfuzz/mutate/shrink.h"

#include "element/codes.h"
#include "impfuzz/mutate/mutator.h"
#include "lib/capture/payloads.h"
#include "mule/wrap.h"

typedef struct shrinking {
    GString *best; /* the whole input */
    shrink_test *test;
    void *context;
    /* How the part that is being shrunk becomes a whole input. */
    bool mended;
    bool compressed;
    bool explicit_tags;
    bool sent;
} shrinking;

/* Takes `whole`, and keeps it if the test holds. */
static bool try_whole(const shrinking *s, GString *whole)
{
    bool holds = s->test(octets_of_buffer(whole), s->context);

    if (holds)
        buffer_set(s->best, octets_of_buffer(whole));
    buffer_free(whole);
    return holds;
}

static bool try_replacing(const shrinking *s, GString *part, span at, elem_octets with)
{
    GString *smaller = buffer_of(octets_of_buffer(part));
    GString *wrapped = g_string_new(NULL);

    replace_octets(smaller, at, with);
    if (s->mended)
        mend_elements(smaller);
    if (s->compressed)
        mule_wrap(wrapped, octets_of_buffer(smaller), s->explicit_tags);
    else
        append_octets(wrapped, octets_of_buffer(smaller));

    GString *whole = buffer_of(octets_of_buffer(wrapped));

    if (s->sent)
        wrap_traffic(whole, &link_defaults, octets_of_buffer(wrapped), s->compressed);

    bool holds = try_whole(s, whole);

    if (holds)
        buffer_set(part, octets_of_buffer(smaller));
    buffer_free(wrapped);
    buffer_free(smaller);
    return holds;
}

static void shrink_octets(const shrinking *s, GString *part)
{
    for (size_t size = (part->len + 1) / 2; size > 0; size /= 2) {
        for (size_t offset = 0; offset < part->len;) {
            if (!try_replacing(s, part, (span){offset, MIN(size, part->len - offset)}, NO_OCTETS))
                offset += size;
        }
    }
}

/* Takes out an element or a pair, puts it in place of its list, or halves its data. */
static bool shrink_element(const shrinking *s, GString *part, const GArray *nodes,
                           const node *target)
{
    elem_octets all = octets_of_buffer(part);
    elem_element element;

    if (!target->is_group || target->at.length == 0 ||
        element_read(all, target->at.offset, &element) != ELEM_OK)
        return false;
    if (try_replacing(s, part, target->at, NO_OCTETS))
        return true;
    if (target->parent >= 0) {
        span list = g_array_index(nodes, node, target->parent).at;

        if (list.length > target->at.length &&
            try_replacing(s, part, list, octets_at(all, target->at)))
            return true;
    }

    GString *half = append_element(g_string_new(NULL), element.code, 0,
                                   octets_of(element.data.data, element.data.size / 2));
    bool holds =
        element.data.size > 0 && try_replacing(s, part, target->at, octets_of_buffer(half));

    buffer_free(half);
    return holds;
}

static void shrink_bags(shrinking *s, GString *part)
{
    s->mended = true;
    for (guint next = 0, count = 1; next < count;) {
        GArray *nodes = layout_read(LAYER_BAGS, octets_of_buffer(part));

        count = nodes->len;
        while (next < count && !shrink_element(s, part, nodes, &g_array_index(nodes, node, next)))
            next++;
        g_array_unref(nodes);
    }
    s->mended = false;
}

static void shrink_message(shrinking *s, elem_octets message)
{
    GString *payload = unwrap_payload(message, &s->explicit_tags);

    s->compressed = true;
    if (payload != NULL)
        shrink_octets(s, payload);
    s->compressed = false;
    buffer_free(payload);
}

static void shrink_capture(shrinking *s)
{
    payloads carried = payloads_read(octets_of_buffer(s->best));

    for (guint i = carried.datagrams->len; i > 0; i--) {
        GString *left_out = g_ptr_array_steal_index(carried.datagrams, i - 1);
        GString *whole = g_string_new(NULL);

        wrap_datagrams(whole, carried.datagrams);
        if (try_whole(s, whole))
            buffer_free(left_out);
        else
            g_ptr_array_insert(carried.datagrams, (gint)i - 1, left_out);
    }
    s->sent = true;
    shrink_bags(s, carried.stream);
    for (guint i = 0; i < carried.messages->len; i++)
        shrink_message(s, octets_of_buffer(carried.messages->pdata[i]));
    s->sent = false;
    payloads_clear(&carried);
}

void shrink(GString *data, shrink_test *test, void *context)
{
    shrinking s = {.best = buffer_of(octets_of_buffer(data)), .test = test, .context = context};

    for (size_t before = SIZE_MAX; data->len < before;) {
        GString *part = buffer_of(octets_of_buffer(data));
        layer top = layer_of(octets_of_buffer(data));

        before = data->len;
        if (top == LAYER_BAGS)
            shrink_bags(&s, part);
        else if (top == LAYER_CDT)
            shrink_message(&s, octets_of_buffer(data));
        else if (top == LAYER_DATAGRAMS)
            shrink_capture(&s);
        /* Wrapping a part up again may have made the whole larger. */
        buffer_set(part, octets_of_buffer(s.best->len <= before ? s.best : data));
        shrink_octets(&s, part);
        buffer_set(data, octets_of_buffer(part));
        buffer_set(s.best, octets_of_buffer(part));
        buffer_free(part);
    }
    buffer_free(s.best);
}
