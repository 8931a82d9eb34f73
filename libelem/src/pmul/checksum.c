#include "pmul/checksum.h"

enum {
    MODULUS = 255,
    /* The sums of so many rows fit 16 bits, and compilers add up a row in one step. */
    COLUMNS = 16,
    ROWS = 22
};

uint16_t checksum_sum(elem_octets data, uint64_t start)
{
    uint64_t sum = start;
    size_t i = 0;

    for (; i + 4 <= data.size; i += 4)
        sum += get_u32(data.data + i);
    for (; i < data.size; i++)
        sum += (uint64_t)data.data[i] << (i % 2 == 0 ? 8 : 0);
    while (sum > UINT16_MAX)
        sum = (sum & UINT16_MAX) + (sum >> 16);
    return (uint16_t)sum;
}

static uint16_t compute_internet(elem_octets pdu)
{
    uint16_t head = checksum_sum(octets_of(pdu.data, CHECKSUM_OFFSET), 0);

    return (uint16_t)~checksum_sum(octets_from(pdu, CHECKSUM_OFFSET + 2), head);
}

/* Fletcher's two sums, not reduced: a PDU is too short for them to overflow. */
static void add_up(elem_octets data, int64_t *c0, int64_t *c1)
{
    while (data.size >= COLUMNS) {
        size_t rows = MIN(ROWS, data.size / COLUMNS);
        uint16_t sums[COLUMNS] = {0};
        uint16_t sums_of_sums[COLUMNS] = {0};
        uint32_t plain = 0;
        uint32_t weighted = 0;

        for (size_t row = 0; row < rows; row++) {
            for (size_t i = 0; i < COLUMNS; i++) {
                sums[i] = (uint16_t)(sums[i] + data.data[row * COLUMNS + i]);
                sums_of_sums[i] = (uint16_t)(sums_of_sums[i] + sums[i]);
            }
        }
        for (uint32_t i = 0; i < COLUMNS; i++) {
            plain += sums[i];
            weighted += COLUMNS * (uint32_t)sums_of_sums[i] - i * sums[i];
        }
        *c1 += *c0 * (int64_t)(rows * COLUMNS) + weighted;
        *c0 += plain;
        data = octets_from(data, rows * COLUMNS);
    }
    for (size_t i = 0; i < data.size; i++) {
        *c0 += data.data[i];
        *c1 += *c0;
    }
}

static uint16_t compute_fletcher(elem_octets pdu)
{
    const uint8_t *field = pdu.data + CHECKSUM_OFFSET;
    int64_t n = (int64_t)pdu.size - (CHECKSUM_OFFSET + 1);
    int64_t c0 = 0;
    int64_t c1 = 0;

    add_up(pdu, &c0, &c1);
    /* Take out what the field itself added. */
    c0 -= field[0] + field[1];
    c1 -= (n + 1) * field[0] + n * field[1];

    int64_t first = ((n * c0 - c1) % MODULUS + MODULUS) % MODULUS;
    int64_t second = ((c1 - (n + 1) * c0) % MODULUS + MODULUS) % MODULUS;

    return (uint16_t)(first << 8 | second);
}

uint16_t checksum_compute(elem_octets pdu, checksum_kind kind)
{
    return kind == CHECKSUM_FLETCHER ? compute_fletcher(pdu) : compute_internet(pdu);
}

checksum_kind checksum_verify(elem_octets pdu)
{
    const uint8_t *field = pdu.data + CHECKSUM_OFFSET;

    /* In both arithmetics, all ones is another way to write zero. */
    if (compute_fletcher(pdu) == (field[0] % MODULUS << 8 | field[1] % MODULUS))
        return CHECKSUM_FLETCHER;
    if (checksum_sum(pdu, 0) == UINT16_MAX)
        return CHECKSUM_INTERNET;
    return get_u16(field) == 0 ? CHECKSUM_ZERO : CHECKSUM_WRONG;
}
