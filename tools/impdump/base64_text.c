/* RFC 4648, sections 4 and 5. GLib's decoder passes over mistakes, so that octets would shift. */
#include "impdump/base64_text.h"

#include "base/text.h"

#define COMMON_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
#define SPACE " \t\n\f"

enum {
    GROUP = 4, /* characters, for three octets */
    DIGIT_BITS = 6,
    LONG_WORD = 16
};

static const char *const alphabets[] = {COMMON_DIGITS "+/", COMMON_DIGITS "-_"};

typedef struct decoding {
    elem_octets all;
    const char *alphabet; /* NULL until a character tells */
    unsigned bits;        /* that are in no octet yet */
    unsigned bit_count;
    size_t last_digit;
    GString *out;
    mistake *found;
} decoding;

/* The text without the space around it, and without the quotes of a string in JSON or a program. */
static span content_of(const GString *text)
{
    elem_octets all = octets_of_buffer(text);
    elem_octets inner = text_trim(all);

    if (inner.size >= 2 && octet_in(inner.data[0], "\"'") &&
        inner.data[0] == inner.data[inner.size - 1])
        inner = text_trim(octets_of(inner.data + 1, inner.size - 2));
    return span_of(all, inner);
}

/* Base64 is one word, or is wrapped at a width. Hex and prose have short words. */
static bool is_laid_out_as_base64(const GString *text, span content)
{
    const char *start = text->str + content.offset;
    size_t first = strcspn(start, SPACE);
    size_t second = strcspn(start + first + strspn(start + first, SPACE), SPACE);

    return first >= MIN(content.length, LONG_WORD) ||
           (first % GROUP == 0 && start[first] == '\n' && second <= first);
}

/*
 * Hex with a wrong digit is sound base64 too. But two thirds of base64's characters are not those
 * of hex, if "A", which stands for zeros, is left out of the count.
 */
bool base64_text_detect(const GString *text)
{
    span content = content_of(text);
    size_t of_hex = 0;
    size_t others = 0;

    for (size_t i = content.offset; i < span_end(content); i++) {
        char c = text->str[i];

        if (g_ascii_isxdigit(c))
            of_hex += c != 'A';
        else
            others += c != 'x' && (g_ascii_isalpha(c) || octet_in((uint8_t)c, "+/_="));
    }
    return others >= 2 && 3 * others > of_hex && is_laid_out_as_base64(text, content);
}

static bool read_digit(decoding *d, size_t offset)
{
    uint8_t c = d->all.data[offset];

    if (d->alphabet == NULL && octet_in(c, "+/-_"))
        d->alphabet = alphabets[octet_in(c, "-_")];

    const char *alphabet = d->alphabet != NULL ? d->alphabet : alphabets[0];
    const char *digit = strchr(alphabet, c);

    if (digit == NULL)
        return mistake_at(d->found, offset, "expected a character of %sbase64, found %s",
                          alphabet == alphabets[1] ? "URL-safe " : "",
                          text_quote(octets_at(d->all, (span){offset, 8})).text);
    d->last_digit = offset;
    d->bits = d->bits << DIGIT_BITS | (unsigned)(digit - alphabet);
    d->bit_count += DIGIT_BITS;
    if (d->bit_count >= 8) {
        d->bit_count -= 8;
        g_string_append_c(d->out, (char)(d->bits >> d->bit_count));
        d->bits &= (1U << d->bit_count) - 1;
    }
    return true;
}

/* An encoder fills its last character with zeros (section 3.5). */
static bool check_end(const decoding *d)
{
    return (d->bit_count < DIGIT_BITS && d->bits == 0) ||
           mistake_at(d->found, d->last_digit,
                      "the base64 ends inside an octet; is a character missing?");
}

/* Each "=" stands for two of the bits that are left over. More base64 may follow the last. */
static bool read_padding(decoding *d, size_t offset)
{
    if (d->bit_count == 0)
        return mistake_at(d->found, offset,
                          "expected no \"=\" after a whole group of four characters of base64");
    if (!check_end(d))
        return false;
    d->bit_count -= 2;
    return true;
}

bool base64_text_read(const GString *text, GString *out, mistake *found)
{
    decoding d = {.all = octets_of_buffer(text), .out = out, .found = found};
    span content = content_of(text);
    bool in_padding = false;

    for (size_t offset = content.offset; offset < span_end(content); offset++) {
        uint8_t c = d.all.data[offset];

        if (octet_in(c, SPACE))
            continue;
        if (in_padding && c != '=')
            return mistake_at(found, offset, "expected a second \"=\" in the base64, found %s",
                              text_quote(octets_at(d.all, (span){offset, 8})).text);
        if (!(c == '=' ? read_padding : read_digit)(&d, offset))
            return false;
        in_padding = c == '=' && d.bit_count > 0;
    }
    return check_end(&d);
}
