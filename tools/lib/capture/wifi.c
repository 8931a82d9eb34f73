#include "lib/capture/wifi.h"

enum {
    HEADER = 24,
    /* The first octet of the frame control. */
    VERSION_AND_TYPE = 0x0f,
    DATA_FRAME = 0x08,
    NO_DATA = 0x40,
    HAS_QOS = 0x80,
    /* The second. */
    FOUR_ADDRESSES = 0x03,
    MORE_FRAGMENTS = 0x04,
    PROTECTED = 0x40,
    HAS_HT_CONTROL = 0x80,

    AT_TRANSMITTER = 10,
    AT_FRAGMENT_NUMBER = 22,
    IS_AGGREGATE = 0x80, /* in the QoS control */
    SUBFRAME_HEADER = 14,
    CIPHER_HEADER = 8
};

static bool has_snap_at(const unwrapping *frame, size_t offset)
{
    static const uint8_t snap[] = {0xaa, 0xaa, 0x03, 0, 0};

    return octets_equal(octets_at(frame->packet.data, (span){offset, sizeof snap}),
                        octets_of(snap, sizeof snap));
}

layer_name open_wifi(unwrapping *frame)
{
    const uint8_t *p = frame_octets(frame);

    if (frame_has(frame, 1) && ((p[0] & VERSION_AND_TYPE) != DATA_FRAME || (p[0] & NO_DATA) != 0))
        return NOTHING_OF_OURS;
    if (!frame_has(frame, HEADER + 8))
        return frame_ends_early(frame);

    size_t size = HEADER + ((p[1] & FOUR_ADDRESSES) == FOUR_ADDRESSES ? 6 : 0);
    bool is_aggregate = (p[0] & HAS_QOS) != 0 && (p[size] & IS_AGGREGATE) != 0;
    size_t inner = is_aggregate ? SUBFRAME_HEADER : 0;

    if ((p[0] & HAS_QOS) != 0)
        size += (p[1] & HAS_HT_CONTROL) != 0 ? 6 : 2;
    if ((p[1] & MORE_FRAGMENTS) != 0 || (p[AT_FRAGMENT_NUMBER] & 0xf) != 0)
        return CLOSED_BY(OBSTACLE_UNKNOWN_TUNNEL);
    frame_mark_path(frame, AT_TRANSMITTER, 6);

    /* Some drivers pad the header to four octets. Some decrypt, and leave the flag and the cipher's
     * header. */
    size_t padded = (size + 3) / 4 * 4;
    const size_t starts[] = {size, padded, size + CIPHER_HEADER, padded + CIPHER_HEADER};
    layer_name next = is_aggregate ? NEXT_SUBFRAME : NEXT_LLC;

    for (size_t i = 0; i < ((p[1] & PROTECTED) != 0 ? 4 : 2); i++) {
        if (has_snap_at(frame, starts[i] + inner))
            return frame_skip(frame, starts[i], next);
    }
    return (p[1] & PROTECTED) != 0 ? CLOSED_BY(OBSTACLE_ENCRYPTED) : frame_skip(frame, size, next);
}

/* Two addresses, a length, the data, and padding to four octets. */
layer_name open_subframe(unwrapping *frame)
{
    if (!frame_has(frame, SUBFRAME_HEADER))
        return frame_ends_early(frame);

    size_t size = SUBFRAME_HEADER + get_u16(frame_octets(frame) + 12);
    slice rest = slice_from(frame->packet, (size + 3) / 4 * 4);

    /* Less than a header is the frame check sequence. */
    if (rest.data.size > 0 && rest.data.size + rest.missing > SUBFRAME_HEADER)
        frame->siblings = rest;
    frame->packet = slice_to(frame->packet, size);
    return frame_skip(frame, SUBFRAME_HEADER, NEXT_LLC);
}

layer_name open_radiotap(unwrapping *frame)
{
    if (!frame_has(frame, 8))
        return frame_ends_early(frame);
    return frame_skip(frame, get_little(frame_octets(frame) + 2, 2), NEXT_WIFI);
}

layer_name open_ppi(unwrapping *frame)
{
    if (!frame_has(frame, 8))
        return frame_ends_early(frame);
    return frame_skip(frame, get_little(frame_octets(frame) + 2, 2),
                      BY_LINK_TYPE(get_little(frame_octets(frame) + 4, 2)));
}

layer_name open_avs(unwrapping *frame)
{
    if (!frame_has(frame, 8))
        return frame_ends_early(frame);
    return frame_skip(frame, get_u32(frame_octets(frame) + 4), NEXT_WIFI);
}
