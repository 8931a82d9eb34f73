#include "codec/ber.h"

#include "base/text.h"

enum {
    HIGH_TAG = 0x1f,
    MAX_TAG_OCTETS = 5,
    MORE = 0x80,
    INDEFINITE = 0x80,
    RESERVED_LENGTH = 0xff
};

/* No real value is longer, and sums of such lengths cannot overflow. */
#define MAX_LENGTH (UINT64_C(1) << 48)

/* Finds the length octets that follow the identifier at `offset` (X.690 8.1.2). */
static ber_status skip_identifier(elem_octets data, size_t *offset)
{
    if (*offset >= data.size)
        return BER_SHORT;
    if ((data.data[(*offset)++] & HIGH_TAG) == HIGH_TAG) {
        for (int n = 0;; n++) {
            if (n == MAX_TAG_OCTETS)
                return BER_MALFORMED;
            if (*offset == data.size)
                return BER_SHORT;
            if ((data.data[(*offset)++] & MORE) == 0)
                break;
        }
    }
    return *offset < data.size ? BER_OK : BER_SHORT;
}

ber_status ber_read_header(elem_octets data, size_t offset, ber_header *header)
{
    size_t at = offset;
    ber_status status = skip_identifier(data, &at);

    if (status != BER_OK)
        return status;

    uint8_t first = data.data[at++];

    *header = (ber_header){
        .identifier = data.data[offset] & (uint8_t)~BER_CONSTRUCTED,
        .constructed = (data.data[offset] & BER_CONSTRUCTED) != 0,
        .indefinite = first == INDEFINITE,
        .offset = offset,
        .length = first < INDEFINITE ? first : 0,
    };
    if (first == RESERVED_LENGTH || (header->indefinite && !header->constructed))
        return BER_MALFORMED;
    for (int n = first - INDEFINITE; n > 0; n--) {
        if (at == data.size)
            return BER_SHORT;
        header->length = header->length << 8 | data.data[at++];
        if (header->length > MAX_LENGTH)
            return BER_MALFORMED;
    }
    header->content = at;
    return BER_OK;
}

ber_status ber_next(elem_octets data, const ber_header *parent, size_t *position, ber_header *value)
{
    uint64_t bound = parent != NULL ? parent->bound : UINT64_MAX;
    bool indefinite = parent != NULL && parent->indefinite;

    if (*position == bound)
        return indefinite ? BER_MALFORMED : BER_END;

    ber_status status = ber_read_header(data, *position, value);

    if (status != BER_OK)
        return status;
    if (value->content + value->length > bound)
        return BER_MALFORMED;
    value->bound = value->indefinite ? bound : value->content + value->length;
    *position = value->content;
    return indefinite && ber_is_end_of_contents(value) ? BER_END : BER_OK;
}

bool ber_integer(elem_octets content, int64_t *value)
{
    if (content.size == 0 || content.size > sizeof *value)
        return false;
    *value = content.data[0] < 0x80 ? content.data[0] : content.data[0] - 0x100;
    for (size_t i = 1; i < content.size; i++)
        *value = *value * 0x100 + content.data[i];
    return true;
}

bool ber_append_oid(GString *out, elem_octets content)
{
    uint64_t arc = 0;
    bool first = true;

    for (size_t i = 0; i < content.size; i++) {
        if (arc > UINT64_MAX >> 7)
            return false;
        arc = arc << 7 | (content.data[i] & 0x7f);
        if ((content.data[i] & MORE) != 0)
            continue;
        if (first) {
            /* X.690 8.19.4: the first two arcs share a number. */
            uint64_t root = MIN(arc / 40, 2);

            text_append_uint(out, root);
            arc -= root * 40;
            first = false;
        }
        g_string_append_c(out, '.');
        text_append_uint(out, arc);
        arc = 0;
    }
    return content.size > 0 && (content.data[content.size - 1] & MORE) == 0;
}

void ber_enclose_as(GString *out, size_t start, uint8_t identifier, uint64_t length, int width)
{
    uint8_t header[2 + INT8_MAX] = {identifier, (uint8_t)length};

    if (width == BER_SHORTEST && length >= INDEFINITE) {
        while (width < (int)sizeof length && length >> 8 * width != 0)
            width++;
    }
    if (width == BER_INDEFINITE) {
        header[1] = INDEFINITE;
        append_number(out, 0, 2);
    } else if (width > 0) {
        header[1] = (uint8_t)(INDEFINITE | width);
        put_number(header + 2, length, (size_t)width);
    }
    g_string_insert_len(out, (gssize)start, (const char *)header, 2 + MAX(width, 0));
}

/* Shortens an unfinished long-form length by a leading zero, so that any length fits. */
static void drop_leading_zero(ber_scan *scan)
{
    size_t at = 0;

    if (skip_identifier(octets_of(scan->header, scan->held), &at) == BER_OK &&
        scan->held == at + 2 && scan->header[at + 1] == 0) {
        scan->header[at]--;
        scan->held--;
    }
}

static void scan_header_octet(ber_scan *scan, uint8_t octet)
{
    ber_header header;

    scan->header[scan->held++] = octet;
    scan->size++;
    switch (ber_read_header(octets_of(scan->header, scan->held), 0, &header)) {
    case BER_SHORT:
        drop_leading_zero(scan);
        return;
    case BER_OK:
        break;
    default:
        scan->failed = true;
        return;
    }
    if (header.indefinite)
        scan->open++;
    else if (ber_is_end_of_contents(&header) && scan->open > 0 && !scan->after_first_tag)
        scan->open--;
    scan->after_first_tag = scan->at_first_member && header.constructed && !header.indefinite &&
                            header.identifier >= BER_CONTEXT;
    scan->at_first_member = header.indefinite && header.identifier == BER_SEQUENCE;
    scan->skip = header.length;
    scan->size += header.length;
    scan->held = 0;
    scan->started = true;
}

void ber_scan_feed(ber_scan *scan, elem_octets piece)
{
    for (size_t i = 0; i < piece.size && !scan->failed && !ber_scan_done(scan);) {
        size_t skipped = (size_t)MIN(scan->skip, piece.size - i);

        if (skipped == 0)
            scan_header_octet(scan, piece.data[i++]);
        scan->skip -= skipped;
        i += skipped;
    }
}
