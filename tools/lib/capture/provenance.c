#include "lib/capture/provenance.h"

void provenance_init(provenance *self)
{
    *self = (provenance){.fragments = g_array_new(FALSE, FALSE, sizeof(fragment_link)),
                         .segments = g_array_new(FALSE, FALSE, sizeof(segment_link))};
}

void provenance_clear(provenance *self)
{
    g_array_unref(self->fragments);
    g_array_unref(self->segments);
}

void provenance_take(provenance *self, uint32_t frame, bool late, GArray *frames)
{
    GArray *pending = self->pending;

    g_array_append_val(frames, frame);
    /* Feeding one stream may cause a late finding about another. */
    if (pending == NULL || pending->len == 0 ||
        (late && g_array_index(pending, uint32_t, pending->len - 1) != frame))
        return;
    g_array_append_vals(frames, pending->data, pending->len);
    g_array_remove_range(pending, 0, pending->len - 1);
    self->was_taken = true;
}
