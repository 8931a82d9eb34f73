#include "base/text.h"

static const char hex_digits[] = "0123456789abcdef";

static void append_hex_escape(GString *out, const char *prefix, uint8_t octet)
{
    append_string(out, prefix);
    text_append_hex(out, octets_of(&octet, 1));
}

/* C1 controls, line separators and the characters that set the direction of text. */
static bool steers_display(gunichar c)
{
    return (c >= 0x80 && c < 0xa0) || c == 0x61c || c == 0x200e || c == 0x200f ||
           (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

static void escape_octet(GString *out, uint8_t c, text_style style)
{
    static const char special[] = "\n\r\t\"\\";
    static const char letters[] = "nrt\"\\";
    const char *found = c != 0 ? strchr(special, c) : NULL;
    bool quoting = style >= TEXT_QUOTED;

    if ((style == TEXT_VALUE && c != 0) || (!quoting && (c == '"' || c == '\\'))) {
        g_string_append_c(out, (char)c);
    } else if (found != NULL) {
        g_string_append_c(out, '\\');
        g_string_append_c(out, letters[found - special]);
    } else {
        append_hex_escape(out, style >= TEXT_JSON ? "\\u00" : "\\x", c);
    }
}

/* Returns how many octets it consumed. */
static size_t escape_utf8(GString *out, elem_octets text, text_style style)
{
    gunichar c = g_utf8_get_char_validated((const char *)text.data, (gssize)MIN(text.size, 4));
    bool valid = c <= 0x10ffff;
    size_t length = valid ? (size_t)g_unichar_to_utf8(c, NULL) : 1;

    if (valid && (style == TEXT_VALUE || !steers_display(c))) {
        append_octets(out, octets_of(text.data, length));
    } else if (valid && style == TEXT_JSON) {
        g_string_append_printf(out, "\\u%04x", c);
    } else {
        for (size_t i = 0; i < length; i++)
            append_hex_escape(out, style == TEXT_JSON ? "\\\\x" : "\\x", text.data[i]);
    }
    return length;
}

static bool is_plain(uint8_t c)
{
    return c >= ' ' && c < 0x7f && c != '"' && c != '\\';
}

/* The same for eight octets. A borrow or carry between them comes only from one that is not plain.
 */
static inline bool is_plain_word(uint64_t word)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);

    return ((word | (word + ones) | (word - ' ' * ones) | ((word ^ '"' * ones) - ones) |
             ((word ^ '\\' * ones) - ones)) &
            0x80 * ones) == 0;
}

/* How many octets at the start are plain. The last word that it tries overlaps the one before. */
static inline size_t plain_length(const uint8_t *p, size_t size)
{
    const size_t half = sizeof(uint32_t);
    uint64_t word;
    size_t i = 0;

    if (size >= sizeof word) {
        for (; i < size; i += sizeof word) {
            memcpy(&word, p + MIN(i, size - sizeof word), sizeof word);
            if (!is_plain_word(word))
                break;
        }
    } else if (size >= half) {
        uint32_t first;
        uint32_t last;

        memcpy(&first, p, half);
        memcpy(&last, p + size - half, half);
        if (is_plain_word((uint64_t)first << 32 | last))
            return size;
    }
    while (i < size && is_plain(p[i]))
        i++;
    return MIN(i, size);
}

void text_escape(GString *out, elem_octets text, text_style style)
{
    size_t i = 0;

    while (i < text.size) {
        size_t start = i;

        i += plain_length(text.data + i, text.size - i);
        append_octets(out, octets_of(text.data + start, i - start));
        if (i == text.size)
            break;
        if (text.data[i] < 0x80 || style == TEXT_JSON_OCTETS || style == TEXT_QUOTED_OCTETS)
            escape_octet(out, text.data[i++], style);
        else
            i += escape_utf8(out, octets_from(text, i), style);
    }
}

void text_abridge(GString *out, elem_octets text, text_style style, size_t limit)
{
    if (text.size <= limit) {
        text_escape(out, text, style);
        return;
    }
    /* Cut between characters, where the text is UTF-8. */
    for (int i = 0; i < 3 && limit > 0 && (text.data[limit] & 0xc0) == 0x80; i++)
        limit--;
    text_escape(out, octets_of(text.data, limit), style);
    append_string(out, "...");
}

quotation text_quote(elem_octets text)
{
    quotation result;
    GString *quoted = g_string_new("\"");

    /* An octet takes at most four characters. */
    text_abridge(quoted, text, TEXT_QUOTED, (sizeof result.text - sizeof "\"...\"") / 4);
    g_string_append_c(quoted, '"');
    g_strlcpy(result.text, quoted->str, sizeof result.text);
    buffer_free(quoted);
    return result;
}

void text_append_uint(GString *out, uint64_t value)
{
    char digits[20];
    size_t first = sizeof digits;

    do {
        digits[--first] = (char)('0' + value % 10);
        value /= 10;
    } while (value != 0);
    append_octets(out, octets_of(digits + first, sizeof digits - first));
}

void text_append_int(GString *out, int64_t value)
{
    if (value < 0)
        g_string_append_c(out, '-');
    text_append_uint(out, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

void text_append_hex(GString *out, elem_octets data)
{
    size_t start = out->len;

    g_string_set_size(out, start + 2 * data.size);
    for (size_t i = 0; i < data.size; i++) {
        out->str[start + 2 * i] = hex_digits[data.data[i] >> 4];
        out->str[start + 2 * i + 1] = hex_digits[data.data[i] & 0xf];
    }
}

void text_append_ipv4(GString *out, uint32_t address)
{
    for (int shift = 24; shift >= 0; shift -= 8) {
        text_append_uint(out, address >> shift & 0xff);
        if (shift > 0)
            g_string_append_c(out, '.');
    }
}

void text_append_count(GString *out, uint64_t count, const char *noun)
{
    text_append_uint(out, count);
    g_string_append_c(out, ' ');
    append_string(out, noun);
    if (count != 1)
        g_string_append_c(out, 's');
}

size_t text_find_eight_bit(elem_octets text)
{
    size_t i = 0;

    for (uint64_t word; i + sizeof word <= text.size; i += sizeof word) {
        memcpy(&word, text.data + i, sizeof word);
        if ((word & UINT64_C(0x8080808080808080)) != 0)
            break;
    }
    while (i < text.size && text.data[i] < 0x80)
        i++;
    return i;
}

bool text_to_uint(elem_octets text, uint64_t *value)
{
    *value = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isdigit(text.data[i]))
            return false;
        *value = *value * 10 + (uint64_t)(text.data[i] - '0');
    }
    return text.size > 0 && text.size < 20;
}

bool text_to_size(elem_octets text, uint64_t least, uint64_t most, uint64_t *value)
{
    static const char *const units[] = {"", "k", "M", "G", "", "KiB", "MiB", "GiB", NULL};
    size_t digits = 0;

    text = text_trim(text);
    while (digits < text.size && g_ascii_isdigit(text.data[digits]))
        digits++;

    int unit = text_keyword(text_trim(octets_from(text, digits)), units);
    unsigned shift = unit > 0 ? 10 * (unsigned)(unit % 4) : 0;

    if (unit < 0 || !text_to_uint(octets_of(text.data, digits), value) || *value > most >> shift)
        return false;
    *value <<= shift;
    return *value >= least;
}

int text_hex_pair(elem_octets text, size_t offset)
{
    if (offset + 2 > text.size || !g_ascii_isxdigit(text.data[offset]) ||
        !g_ascii_isxdigit(text.data[offset + 1]))
        return -1;
    return g_ascii_xdigit_value((char)text.data[offset]) * 16 +
           g_ascii_xdigit_value((char)text.data[offset + 1]);
}

/* Keywords are nearly always sent as the specification spells them. */
static bool is_exactly(elem_octets text, const char *keyword)
{
    size_t i = 0;

    while (i < text.size && keyword[i] == (char)text.data[i] && keyword[i] != '\0')
        i++;
    return i == text.size && keyword[i] == '\0';
}

int text_keyword(elem_octets text, const char *const *keywords)
{
    /* Bit 0x20 alone tells the case of a letter, and the first one rules out most keywords. */
    unsigned first = (text.size > 0 ? text.data[0] : 0U) | 0x20U;

    for (int i = 0; keywords[i] != NULL; i++) {
        if (((uint8_t)keywords[i][0] | 0x20U) == first &&
            (is_exactly(text, keywords[i]) || octets_are(text, keywords[i])))
            return i;
    }
    return -1;
}

elem_octets text_trim(elem_octets text)
{
    while (text.size > 0 && octet_in(text.data[text.size - 1], BLANKS))
        text.size--;
    while (text.size > 0 && octet_in(text.data[0], BLANKS))
        text = octets_of(text.data + 1, text.size - 1);
    return text;
}

elem_octets text_without_bom(elem_octets text)
{
    static const char mark[] = "\xef\xbb\xbf";

    return octets_begin(text, mark) ? octets_from(text, sizeof mark - 1) : text;
}

void text_append_utf8(GString *out, elem_octets text)
{
    if (text_is_ascii(text) || g_utf8_validate_len((const char *)text.data, text.size, NULL)) {
        append_octets(out, text);
        return;
    }
    for (size_t i = 0; i < text.size; i++)
        g_string_append_unichar(out, text.data[i]);
}
