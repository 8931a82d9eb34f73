#include "imp/mpm.h"

#include "base/hash.h"

enum {
    HOST_OCTETS = 4,
    DEFAULT_PORT = 45,
    X121_MAX_DIGITS = 14
};

bool imp_parse_ia(elem_octets text, uint8_t octets[IA_OCTETS])
{
    size_t count = 0;
    size_t start = 0;
    uint32_t number = 0;

    put_number(octets + HOST_OCTETS, DEFAULT_PORT, 2);
    for (size_t i = 0; i <= text.size; i++) {
        uint32_t octet = i < text.size ? text.data[i] : ',';

        if (octet - '0' < 10) {
            number = number * 10 + octet - '0';
            continue;
        }
        if (octet != ',' || i == start || i - start > 3 || number > UINT8_MAX || count == IA_OCTETS)
            return false;
        octets[count++] = (uint8_t)number;
        number = 0;
        start = i + 1;
    }
    return count == HOST_OCTETS || count == IA_OCTETS;
}

imp_mpm_id imp_read_mpm(imp_bag *bag, const imp_value *list)
{
    static const char *const names[] = {"IA", "X121", NULL};
    imp_value values[2];
    imp_mpm_id mpm = {0};
    uint64_t digits;

    if (!value_is(list, ELEM_PROPLIST))
        return mpm;
    mpm.pairs = imp_find_pairs(bag, list, names, values) + values[0].present + values[1].present;
    if (!values[0].present && !values[1].present)
        return mpm;
    mpm.form = values[0].present ? MPM_IA : MPM_X121;
    mpm.address = imp_follow(bag, values[mpm.form == MPM_IA ? 0 : 1]);

    elem_octets text = value_text(&mpm.address);

    if (mpm.form == MPM_X121) {
        mpm.well_formed = text.size <= X121_MAX_DIGITS && text_to_uint(text, &digits);
    } else if (value_is(&mpm.address, ELEM_INTEGER)) {
        put_number(mpm.octets, (uint64_t)mpm.address.element.value << 16 | DEFAULT_PORT, IA_OCTETS);
        mpm.well_formed = true;
    } else {
        mpm.well_formed = imp_parse_ia(text, mpm.octets);
    }
    return mpm;
}

void imp_append_mpm(GString *out, const imp_mpm_id *mpm)
{
    const uint8_t *host = mpm->octets;

    if (mpm->form == MPM_IA && value_is(&mpm->address, ELEM_INTEGER))
        g_string_append_printf(out, "%u,%u,%u,%u", host[0], host[1], host[2], host[3]);
    else
        append_octets(out, value_text(&mpm->address));
}

uint64_t imp_hash_mpm(uint64_t seed, const imp_mpm_id *mpm)
{
    if (mpm->form == MPM_IA && mpm->well_formed)
        return hash_number(seed, get_number(mpm->octets, IA_OCTETS));
    return hash_keyword(hash_number(seed, mpm->form), value_text(&mpm->address));
}
