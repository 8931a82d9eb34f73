#include "element/value.h"

#include "base/scan.h"

enum {
    PREVIEW_CHARACTERS = 100,
    PREVIEW_OCTETS = 16,
    BILLION = 1000000000
};

__attribute__((noinline)) static elem_flaw find_flaw(const elem_element *element, size_t *offset)
{
    size_t data_offset = element->offset + element->size - element->data.size;

    *offset = element->offset;
    if (element->high_bits != 0 && !code_is_list(element->code))
        return ELEM_FLAW_HIGH_BITS;
    switch (element->code) {
    case ELEM_BOOLEAN:
        *offset += 1;
        return element->value > 1 ? ELEM_FLAW_BOOLEAN : ELEM_FLAW_NONE;
    case ELEM_NAME:
    case ELEM_TEXT:
        *offset = data_offset + text_find_eight_bit(element->data);
        return *offset < data_offset + element->data.size ? ELEM_FLAW_EIGHT_BIT : ELEM_FLAW_NONE;
    case ELEM_BITSTR:
        *offset += element->size - 1;
        return element->count % 8 != 0 &&
                       (element->data.data[element->data.size - 1] & 0xff >> element->count % 8)
                   ? ELEM_FLAW_PADDING
                   : ELEM_FLAW_NONE;
    case ELEM_EPI:
        return element->count == 0 ? ELEM_FLAW_EMPTY_EPI : ELEM_FLAW_NONE;
    case ELEM_ENCRYPT:
        return element->count < ENCRYPT_PREFIX ? ELEM_FLAW_SHORT_ENCRYPT : ELEM_FLAW_NONE;
    default:
        return ELEM_FLAW_NONE;
    }
}

elem_flaw elem_element_check(const elem_element *element, size_t *offset)
{
    const unsigned fine_in_ascii = 1U << ELEM_NAME | 1U << ELEM_TEXT | 1U << ELEM_LIST |
                                   1U << ELEM_PROPLIST | 1U << ELEM_ENDLIST | 1U << ELEM_INTEGER |
                                   1U << ELEM_INDEX;

    *offset = element->offset;
    if (element->high_bits == 0 && element->code < CODE_COUNT &&
        (fine_in_ascii >> element->code & 1) != 0 && text_is_ascii(element->data))
        return ELEM_FLAW_NONE;
    return find_flaw(element, offset);
}

void value_append_epi(GString *out, elem_octets data)
{
    if (data.size > EPI_MAX_DECIMAL) {
        g_string_append(out, "0x");
        text_append_hex(out, data);
        return;
    }

    /* The magnitude in base 10^9, least significant first. Nine digits hold more than 3 octets. */
    uint32_t digits[EPI_MAX_DECIMAL / 3 + 1] = {0};
    size_t used = 1;
    bool negative = data.size > 0 && data.data[0] >= 0x80;

    for (size_t i = 0, step; i < data.size; i += step) {
        step = MIN(3, data.size - i);

        uint64_t carry = get_number(data.data + i, step);

        /* To negate is to invert, and add 1 at the end. */
        if (negative)
            carry = (carry ^ ((UINT64_C(1) << 8 * step) - 1)) + (i + step == data.size);
        for (size_t d = 0; d < used; d++) {
            carry += (uint64_t)digits[d] << 8 * step;
            digits[d] = (uint32_t)(carry % BILLION);
            carry /= BILLION;
        }
        if (carry != 0)
            digits[used++] = (uint32_t)carry;
    }
    g_string_append_printf(out, "%s%u", negative ? "-" : "", digits[--used]);
    while (used > 0)
        g_string_append_printf(out, "%09u", digits[--used]);
}

bool value_parse_epi(GString *out, elem_octets text)
{
    scanner s = {text, 0};
    bool negative = scan_any(&s, "+-") == '-';
    uint8_t number[EPI_MAX_DECIMAL + 2] = {0};
    size_t first = sizeof number - 1;
    uint32_t digit;

    do {
        if (first == 1 || !scan_digits(&s, 1, 1, &digit))
            return false;
        for (size_t i = sizeof number; i-- > first; digit >>= 8) {
            digit += number[i] * 10U;
            number[i] = (uint8_t)digit;
        }
        if (digit != 0)
            number[--first] = (uint8_t)digit;
    } while (!scan_done(&s));
    for (size_t i = sizeof number, carry = 1; negative && i-- > 0; carry >>= 8) {
        carry += number[i] ^ 0xffU;
        number[i] = (uint8_t)carry;
    }

    elem_octets octets = octets_from(octets_of(number, sizeof number), first - 1);

    while (!epi_is_shortest(octets))
        octets = octets_from(octets, 1);
    append_octets(out, octets);
    return octets.size <= EPI_MAX_DECIMAL;
}

static void append_some_hex(GString *out, elem_octets data)
{
    if (data.size > 0)
        g_string_append(out, ": ");
    text_append_hex(out, octets_at(data, (span){0, PREVIEW_OCTETS}));
    if (data.size > PREVIEW_OCTETS)
        g_string_append(out, "...");
}

static void append_encrypted(GString *out, elem_octets data)
{
    if (data.size >= ENCRYPT_PREFIX) {
        g_string_append_printf(out, "algorithm %u, key %u, ", data.data[0], get_u16(data.data + 1));
        data = octets_from(data, ENCRYPT_PREFIX);
    }
    text_append_count(out, data.size, "octet");
    append_some_hex(out, data);
}

void value_append_preview(GString *out, const elem_element *element)
{
    switch (element->code) {
    case ELEM_BOOLEAN:
        g_string_append(out, element->value != 0 ? "true" : "false");
        break;
    case ELEM_INDEX:
    case ELEM_INTEGER:
    case ELEM_S_TAG:
    case ELEM_S_REF:
        text_append_int(out, element->value);
        break;
    case ELEM_EPI:
        if (element->data.size <= PREVIEW_CHARACTERS) {
            value_append_epi(out, element->data);
            break;
        }
        text_append_count(out, element->count, "octet");
        append_some_hex(out, element->data);
        break;
    case ELEM_PAD:
        text_append_count(out, element->count, "octet");
        break;
    case ELEM_BITSTR:
        text_append_count(out, element->count, "bit");
        append_some_hex(out, element->data);
        break;
    case ELEM_NAME:
    case ELEM_TEXT:
        g_string_append_c(out, '"');
        text_abridge(out, element->data, TEXT_QUOTED, PREVIEW_CHARACTERS);
        g_string_append_c(out, '"');
        break;
    case ELEM_LIST:
    case ELEM_PROPLIST:
        if (element->count == 0)
            g_string_append(out, "(open-ended)");
        else
            text_append_count(g_string_append(out, "of "), (uint64_t)element->value,
                              element->code == ELEM_LIST ? "item" : "pair");
        break;
    case ELEM_ENCRYPT:
        append_encrypted(out, element->data);
        break;
    default:
        break;
    }
}

void value_append_typed(GString *out, const elem_element *element)
{
    g_string_append(out, code_name(element->code));
    if (element->code < CODE_COUNT && code_header_size(element->code) > 1) {
        g_string_append_c(out, ' ');
        value_append_preview(out, element);
    }
}
