#include "pmul/message_end.h"

enum {
    OPENING_SIZE = 32,
    SMALLEST_BER = 5 /* two headers, and one octet of content */
};

message_extent message_extent_of(transfer *t)
{
    uint8_t room[OPENING_SIZE];
    uint32_t count = assembly_unbroken(&t->parts, trust_needed(t));
    elem_octets opening = assembly_opening(&t->parts, count, room, sizeof room);
    bool is_all = count > 0 && count == t->total;
    bool is_ber = opening.size < SMALLEST_BER ? !is_all : t->client->is_ber(opening);

    return (message_extent){t->total, is_ber, t->has_parity};
}

/* Senders fill each Data PDU but the last. */
static bool is_short(const assembly *parts, uint32_t number)
{
    return number > 1 && assembly_find(parts, number)->size < assembly_find(parts, 1)->size;
}

static uint32_t count_of_whole(transfer *t, bool last)
{
    const GArray *asked = t->account.lost;
    uint32_t count = assembly_unbroken(&t->parts, trust_needed(t));
    uint32_t known =
        MAX(t->total, t->vouched ? t->parts.highest_good : assembly_highest(&t->parts));

    if (count == 0)
        return 0;
    if (t->has_parity && is_short(&t->parts, count))
        return count;
    if (count < known ||
        (asked != NULL && count < g_array_index(asked, pdu_range, asked->len - 1).last))
        return 0;
    if (t->total == count)
        return t->total_led || last || is_short(&t->parts, count) ? count : 0;
    /* No total fits. A receiver has it all, and the last PDU that was seen looks like the last. */
    return last && t->account.confirmations > 0 && is_short(&t->parts, count) ? count : 0;
}

prefix message_without_ber(transfer *t, bool last)
{
    /* Such a message has no checksum of its own, so a damaged one waits for its repair. */
    bool may_be_damaged = !t->vouched && t->table->good_checksum && !(last && t->addressed);
    uint32_t count = may_be_damaged ? 0 : count_of_whole(t, last);
    prefix run = {0};

    while (run.count < count && !(t->has_parity && is_short(&t->parts, run.count)))
        run.size += assembly_find(&t->parts, ++run.count)->size;
    return run;
}
