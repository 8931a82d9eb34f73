#include "lib/transmit/transmitter.h"

enum {
    REORDER_REACH = 4, /* how far a packet may fall behind */
    USUAL_PRIORITY = 6
};

const link_settings link_defaults = {
    .repairs = 20,
    .segment_size = 1460,
    .pdu_size = 1024,
    .sending = {.source = LINK_SENDER,
                .message = 1,
                .priority = USUAL_PRIORITY,
                .checksum = CHECKSUM_FLETCHER},
    .destinations = {LINK_RECEIVER},
    .destination_count = 1,
};

transmitter transmitter_new(const link_settings *settings, GString *out)
{
    return (transmitter){.settings = settings,
                         .writer = capture_writer_new(out),
                         .dice = rng_new(settings->seed, 0)};
}

static bool happens(transmitter *link, uint32_t chance)
{
    return chance > 0 && rng_below(&link->dice, CERTAIN) < chance;
}

GArray *link_cross(transmitter *link, size_t count, const bool *had)
{
    GArray *order = g_array_new(FALSE, FALSE, sizeof(size_t));

    for (size_t i = 0; i < count; i++) {
        if ((had != NULL && had[i]) || happens(link, link->settings->loss))
            continue;
        g_array_append_val(order, i);
        if (happens(link, link->settings->duplicate))
            g_array_append_val(order, i);
    }
    for (size_t i = 0; i + 1 < order->len; i++) {
        if (!happens(link, link->settings->reorder))
            continue;

        size_t *indexes = &g_array_index(order, size_t, i);
        size_t later = 1 + rng_below(&link->dice, MIN(REORDER_REACH, order->len - i - 1));
        size_t held = indexes[0];

        indexes[0] = indexes[later];
        indexes[later] = held;
    }
    return order;
}

bool chance_read(const char *text, uint32_t *chance)
{
    char *end;
    double share = g_ascii_strtod(text, &end);
    bool percent = *end == '%';

    share /= percent || share > 1 ? 100 : 1;
    if (end == text || end[percent] != '\0' || !(share >= 0 && share <= 1))
        return false;
    *chance = (uint32_t)(share * CERTAIN);
    return true;
}
