#include "impfuzz/mutate/mutator.h"

#include "element/codes.h"
#include "imp/fields.h"

bool change_number(change *c, span at)
{
    uint8_t *field = (uint8_t *)c->data->str + at.offset;
    uint64_t value = get_number(field, at.length);
    uint64_t top = UINT64_C(1) << (8 * at.length - 1);
    uint64_t small = rng_below(c->dice, 32);
    uint64_t bit = UINT64_C(1) << rng_below(c->dice, 8 * at.length);
    const uint64_t values[] = {0,         1,       value + 1,   value - 1,     value + 2,
                               value * 2, small,   value ^ bit, bit,           bit - 1,
                               top,       top - 1, UINT64_MAX,  UINT64_MAX - 1};

    put_number(field, RNG_PICK(c->dice, values), at.length);
    c->offset = at.offset;
    return true;
}

/* Changes the first number at or after a random place. */
static void vary_digits(rng *dice, GString *text)
{
    static const char *const numbers[] = {"0",
                                          "00",
                                          "-1",
                                          "7",
                                          "13",
                                          "24",
                                          "32",
                                          "60",
                                          "61",
                                          "99",
                                          "255",
                                          "256",
                                          "9999",
                                          "65536",
                                          "2147483648",
                                          "4294967296",
                                          "99999999999999999999"};
    size_t start = rng_below(dice, text->len);

    start += strcspn(text->str + start, "0123456789");
    replace_octets(text, (span){start, strspn(text->str + start, "0123456789")},
                   octets_of_string(RNG_PICK(dice, numbers)));
}

GString *vary_text(rng *dice, elem_octets text, size_t most)
{
    static const char *const hostile[] = {"%n%s%n",
                                          "../../",
                                          "\033[2J",
                                          "\r\n",
                                          "\n",
                                          "\"",
                                          "\\",
                                          "<",
                                          ">",
                                          "@",
                                          ",",
                                          ";",
                                          ":",
                                          "=",
                                          "+",
                                          " ",
                                          ".",
                                          "(",
                                          "[",
                                          "\xff",
                                          "\xc2\x9b",
                                          "\xe2\x80\xae!\xe2\x80\xac",
                                          "\xc3\xa9",
                                          "\xf0\x9f",
                                          "=?utf-8?q?a=0D_?=",
                                          "=?x*en?B?/w==?=",
                                          "=?"};
    static const size_t sizes[] = {64, 255, 256, 999, 1025, 4097, 65536};
    GString *varied = buffer_of(text);
    size_t at = rng_below(dice, text.size + 1);

    switch (rng_below(dice, 9)) {
    case 0:
        g_string_truncate(varied, rng_one_in(dice, 2) ? at : 0);
        break;
    case 1:
        for (size_t size = RNG_PICK(dice, sizes); varied->len < MIN(size, most);)
            g_string_append_c(varied,
                              (char)(text.size > 0 ? text.data[varied->len % text.size] : 'A'));
        break;
    case 2:
        g_string_insert_c(varied, (gssize)at, '\0');
        break;
    case 3:
        g_string_erase(varied, (gssize)at, at < text.size);
        break;
    case 4:
        (rng_one_in(dice, 2) ? g_string_ascii_down : g_string_ascii_up)(varied);
        break;
    case 5:
    case 6:
        vary_digits(dice, varied);
        break;
    default:
        g_string_insert(varied, (gssize)at, RNG_PICK(dice, hostile));
        break;
    }
    return g_string_truncate(varied, most);
}

bool node_is_number(const node *candidate, elem_octets data, const void *unused)
{
    elem_type type = candidate->field->type;

    (void)data;
    (void)unused;
    return !candidate->is_group && type != ELEM_TYPE_STRING && type != ELEM_TYPE_BYTES &&
           candidate->at.length > 0 && candidate->at.length <= sizeof(uint64_t);
}

bool node_is_string(const node *candidate, elem_octets data, const void *unused)
{
    (void)data;
    (void)unused;
    return candidate->field->type == ELEM_TYPE_STRING;
}

bool node_is_element(const node *candidate, elem_octets data, const void *unused)
{
    elem_element element;

    (void)unused;
    /* The bag's own header stands apart from its members, and is no whole element. */
    return candidate->field == &imp_element && candidate->at.length > 0 &&
           element_read(data, candidate->at.offset, &element) == ELEM_OK &&
           !(code_is_list(element.code) && candidate->at.length == element.size);
}

GString *append_element(GString *out, unsigned code, uint64_t value, elem_octets data)
{
    code_layout layout = code_layouts[code];
    uint64_t most = (UINT64_C(1) << 8 * layout.count_width) / (code == ELEM_BITSTR ? 8 : 1) - 1;

    data.size = code_is_list(code) ? 0 : (size_t)MIN(data.size, most);
    append_number(out, code, 1);
    append_number(out, code_is_list(code) ? 1 : data.size * (code == ELEM_BITSTR ? 8 : 1),
                  layout.count_width);
    append_number(out, value, layout.value_width);
    append_octets(out, data);
    return out;
}
