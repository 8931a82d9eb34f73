#include "mail/encoded_word.h"

#include "base/scan.h"
#include "mail/charset.h"

enum {
    LONGEST_CHARSET = 40
};

typedef struct encoded_word {
    elem_octets charset;
    bool is_base64;
    elem_octets text;
    size_t size; /* 0 if there is no word */
} encoded_word;

/* RFC 2047 allows 75 characters, without a blank or a "?". Real mail has more, and both. */
static encoded_word word_at(elem_octets text)
{
    if (!octets_begin(text, "=?"))
        return (encoded_word){0};

    size_t charset_end = octets_find(octets_at(text, (span){0, LONGEST_CHARSET}), 2, '?');
    elem_octets charset = octets_at(text, span_between(2, charset_end));
    elem_octets rest = octets_from(text, charset_end);

    if (charset.size == 0 || !(octets_begin(rest, "?B?") || octets_begin(rest, "?Q?")))
        return (encoded_word){0};
    /* RFC 2231 lets a language follow the charset. */
    charset.size = octets_find(charset, 0, '*');
    for (size_t end = 3; (end = octets_find(rest, end, '?')) + 1 < rest.size; end++) {
        if (rest.data[end + 1] == '=')
            return (encoded_word){charset, octets_begin(rest, "?B"),
                                  octets_at(rest, span_between(3, end)), charset_end + end + 2};
        if (rest.data[end - 1] == '=')
            break; /* another word begins, so this one was cut */
    }
    return (encoded_word){0};
}

size_t encoded_word_size(elem_octets text)
{
    return word_at(text).size;
}

static void decode_q(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        int octet = text.data[i] == '=' ? text_hex_pair(text, i + 1) : -1;

        if (octet >= 0)
            g_string_append_c(out, (char)octet);
        else if (!octet_in(text.data[i], "\r\n"))
            g_string_append_c(out, text.data[i] == '_' ? ' ' : (char)text.data[i]);
        i += octet >= 0 ? 2 : 0;
    }
}

/* GLib's decoder holds the last octets back until the padding comes, which mailers leave out. */
static void decode_b(GString *out, elem_octets text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned bits = 0;
    unsigned count = 0;

    for (size_t i = 0; i < text.size; i++) {
        const char *digit = memchr(digits, text.data[i], sizeof digits - 1);

        if (digit == NULL) {
            count = text.data[i] == '=' ? 0 : count;
            continue;
        }
        bits = (bits & 0xff) << 6 | (unsigned)(digit - digits);
        count += 6;
        if (count >= 8) {
            count -= 8;
            g_string_append_c(out, (char)(bits >> count));
        }
    }
}

/*
 * Decodes the word at `start`, and those after it in the same charset, since mailers cut text into
 * words in the middle of a character. Returns where the last one ends.
 */
static size_t decode_run(GString *raw, elem_octets text, size_t start, elem_octets charset)
{
    size_t end = start;

    for (scanner s = {text, start};; end = s.position) {
        while (scan_any(&s, BLANKS))
            continue;

        encoded_word word = word_at(scan_rest(&s));
        size_t before = raw->len;

        if (word.size == 0 || word.charset.size != charset.size ||
            g_ascii_strncasecmp((const char *)word.charset.data, (const char *)charset.data,
                                charset.size) != 0)
            return end;
        (word.is_base64 ? decode_b : decode_q)(raw, word.text);
        if (end > start &&
            !charset_may_continue(charset, octets_from(octets_of_buffer(raw), before))) {
            g_string_truncate(raw, before);
            return end;
        }
        s.position += word.size;
    }
}

void append_unfolded(GString *out, elem_octets text)
{
    scanner s = {text, 0};

    while (!scan_done(&s))
        append_octets(out, scan_between(&s, "\r\n"));
}

void encoded_words_decode(GString *out, elem_octets text)
{
    GString *raw = NULL;
    size_t done = 0; /* the end of the latest word that was decoded */

    for (size_t at = 0; (at = octets_find(text, at, '=')) < text.size;) {
        encoded_word word = word_at(octets_from(text, at));

        if (word.size == 0) {
            at++;
            continue;
        }

        elem_octets between = octets_at(text, span_between(done, at));
        size_t before = out->len;

        raw = raw != NULL ? g_string_truncate(raw, 0) : g_string_new(NULL);
        at = decode_run(raw, text, at, word.charset);
        /* Section 6.2: blanks between two words are not shown. */
        if (done == 0 || text_trim(between).size > 0)
            append_unfolded(out, between);
        if (charset_append_utf8(out, word.charset, octets_of_buffer(raw))) {
            done = at;
        } else {
            append_unfolded(g_string_truncate(out, before),
                            octets_at(text, span_between(done, at)));
            text = octets_from(text, at);
            done = at = 0;
        }
    }
    append_unfolded(out, octets_from(text, done));
    buffer_free(raw);
}
