#include "impdump/hex_dump.h"

#include "base/lines.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"

enum {
    USUAL_ROW = 16
};

typedef struct dump {
    const char *text;
    elem_octets all;
    size_t limit;
    GString *out;
    mistake *found;
} dump;

static size_t digits_at(const dump *d, size_t offset)
{
    return strspn(d->text + offset, HEX_DIGITS);
}

static size_t blanks_at(const dump *d, size_t offset)
{
    return strspn(d->text + offset, " \t");
}

static size_t prefix_at(const dump *d, size_t offset)
{
    return octets_begin(octets_from(d->all, offset), "0x") ||
                   octets_begin(octets_from(d->all, offset), "\\x")
               ? 2
               : 0;
}

static void append_pairs(const dump *d, size_t offset, size_t digits)
{
    for (size_t i = 0; i + 1 < digits; i += 2)
        g_string_append_c(d->out, (char)text_hex_pair(d->all, offset + i));
}

/* The length of the comment at `offset`, as C or a shell writes one; or 0. */
static size_t comment_at(const dump *d, size_t offset)
{
    const char *here = d->text + offset;

    if (here[0] == '#' || (here[0] == '/' && here[1] == '/'))
        return strcspn(here, "\n");
    if (here[0] != '/' || here[1] != '*')
        return 0;

    const char *close = strstr(here + 2, "*/");

    return close != NULL ? (size_t)(close - here) + 2 : d->all.size - offset;
}

/* Whether the line has only blanks and perhaps a comment from `offset` on. */
static bool line_ends_at(const dump *d, size_t offset)
{
    offset += blanks_at(d, offset);
    return d->text[offset] == '\n' || d->text[offset] == '\0' || comment_at(d, offset) > 0;
}

/* Plain digits in pairs, with or without 0x or \x before them and punctuation between them. */
static bool read_stream(const dump *d, size_t offset, size_t end)
{
    while ((offset += strspn(d->text + offset, " \t\n\f,:;-\"'")) < end) {
        const char *here = d->text + offset;
        size_t prefix = prefix_at(d, offset);
        size_t digits = digits_at(d, offset + prefix);
        size_t comment = comment_at(d, offset);

        if (comment > 0) {
            offset += comment;
        } else if (here[0] == '\\' && line_ends_at(d, offset + 1)) {
            offset++;
        } else if (g_str_has_prefix(here, "\xc2\xa0")) {
            offset += 2;
        } else if (prefix > 0 && digits == 1) {
            g_string_append_c(d->out, (char)g_ascii_xdigit_value(here[prefix]));
            offset += prefix + 1;
        } else if (digits == 0 || digits % 2 != 0) {
            return mistake_at(
                d->found, offset + prefix + digits, "expected %s hexadecimal digit, found %s",
                digits == 0 ? "a" : "a second",
                text_quote(octets_at(d->all, (span){offset + prefix + digits, 8})).text);
        } else {
            append_pairs(d, offset + prefix, digits);
            offset += prefix + digits;
        }
    }
    return true;
}

/* The next such brace outside a comment, or the end. */
static size_t find_brace(const dump *d, size_t offset, char brace)
{
    while (offset < d->all.size && d->text[offset] != brace) {
        bool is_macro = brace == '{' && octets_begin(octets_from(d->all, offset), "#define");
        size_t comment = is_macro ? 0 : comment_at(d, offset);

        offset += MAX(comment, 1);
    }
    return offset;
}

static bool read_arrays(const dump *d)
{
    for (size_t open = find_brace(d, 0, '{'), close; open < d->all.size;
         open = find_brace(d, close, '{')) {
        close = find_brace(d, open, '}');
        if (!read_stream(d, open + 1, close))
            return false;
    }
    return true;
}

/* A line of a dump, which begins with an offset. */
typedef struct row {
    span address;
    bool colon;
    size_t data; /* the offset of its first group of digits */
} row;

static row row_at(const dump *d, size_t offset)
{
    offset += blanks_at(d, offset);
    offset += prefix_at(d, offset);

    row r = {.address = {offset, digits_at(d, offset)}};

    r.colon = d->text[span_end(r.address)] == ':';
    r.data = span_end(r.address) + r.colon;
    r.data += blanks_at(d, r.data);
    return r;
}

static bool is_dump(const dump *d, size_t offset)
{
    row r = row_at(d, offset);
    size_t group = digits_at(d, r.data);
    size_t after = r.data + group + blanks_at(d, r.data + group);

    if (r.address.length < 4 || group == 0 || r.data == span_end(r.address) + r.colon)
        return false;
    return r.colon || (group != r.address.length &&
                       (strspn(d->text + r.address.offset, "0") == r.address.length ||
                        digits_at(d, after) == group));
}

/* Whether the word at `offset` is a group of `width` digits but for one slip of the hand. */
static bool is_mistyped_group(const dump *d, size_t offset, size_t width)
{
    size_t length = strcspn(d->text + offset, " \t\n");
    size_t digits = 0;

    for (size_t i = 0; i < length; i++)
        digits += g_ascii_isxdigit(d->text[offset + i]);
    return digits == length ? length + 1 == width || length == width + 1
                            : length == width && digits + 1 == length;
}

/*
 * Appends a row's octets. The column of characters, which may look like digits, begins after a wide
 * gap or a usual row. od and hexdump print words in the host's order, and od prints them in octal.
 * In the last row a mistyped group would pass for that column, as no offset follows to tell.
 */
static bool read_row(const dump *d, row r, mistake *found)
{
    size_t start = d->out->len;
    size_t width = digits_at(d, r.data);
    bool octal = !r.colon && (width == 3 || width == 6);
    size_t offset = r.data;

    for (size_t digits; (digits = digits_at(d, offset)) > 0;) {
        size_t gap = blanks_at(d, offset + digits);
        bool ends_line = d->text[offset + digits] == '\n' || d->text[offset + digits] == '\0';

        if ((gap == 0 && !ends_line) || digits > width ||
            (digits < width && (!r.colon || digits % 2 != 0)))
            break;
        if (octal || (!r.colon && width > 2 && width <= 16)) {
            uint64_t word = g_ascii_strtoull(d->text + offset, NULL, octal ? 8 : 16);

            for (size_t i = 0; i < width / (octal ? 3 : 2); i++, word >>= 8)
                g_string_append_c(d->out, (char)word);
        } else {
            append_pairs(d, offset, digits);
        }
        if (gap >= 3 || (gap == 2 && (r.colon || d->out->len - start >= USUAL_ROW)))
            return true;
        offset += digits + gap;
    }

    size_t size = d->out->len - start;
    size_t rest = strcspn(d->text + offset, "\n");

    /* A column of characters has one for each octet, though a browser may have closed its gap. */
    if (line_ends_at(d, offset) || size >= USUAL_ROW || rest == size ||
        (size > 0 && !is_mistyped_group(d, offset, width)))
        return true;
    return mistake_at(found, offset, "expected a group of hexadecimal digits, found %s",
                      text_quote(octets_at(d->all, (span){offset, MIN(rest, 8)})).text);
}

/* Reads the rows with offsets in this base. A line of "*" stands for copies of the row before. */
static bool read_rows(const dump *d, size_t offset, unsigned base, mistake *found)
{
    uint64_t first = 0;
    size_t row_size = 0;
    bool repeating = false;

    g_string_truncate(d->out, 0);
    for (bool started = false; offset < d->all.size; offset = text_line_at(d->all, offset).next) {
        row r = row_at(d, offset);
        char *end;

        repeating |= d->text[r.address.offset] == '*';
        if (r.address.length == 0 && strchr("*\n", d->text[r.address.offset]) != NULL)
            continue;

        uint64_t address = g_ascii_strtoull(d->text + r.address.offset, &end, base);

        if (r.address.length == 0 || end != d->text + span_end(r.address))
            return mistake_at(found, r.address.offset,
                              "expected an offset at the start of the line");
        first = started ? first : address;
        started = true;
        address -= first;
        if (repeating && address > d->limit)
            return mistake_at(found, r.address.offset,
                              "the octets exceed the limit of %zu (option --max-size)", d->limit);
        while (repeating && row_size > 0 && d->out->len < address)
            g_string_append_len(d->out, d->out->str + d->out->len - row_size, (gssize)row_size);
        /* The last word may have been filled up, and the offset alone on the last line tells. */
        if (digits_at(d, r.data) == 0 && address < d->out->len &&
            address + MIN(row_size, 8) > d->out->len)
            g_string_truncate(d->out, (size_t)address);
        if (address != d->out->len)
            return mistake_at(found, r.address.offset,
                              "expected the offset after %zu octets; is a line missing?",
                              d->out->len);
        if (!read_row(d, r, found))
            return false;
        row_size = d->out->len - (size_t)address;
        repeating = false;
    }
    return !repeating ||
           mistake_at(found, d->all.size, "expected an offset after the line of \"*\"");
}

static bool read_dump(const dump *d, size_t offset)
{
    /* Offsets of 7 digits are od's, in octal, unless they come with hexdump's words. */
    row first = row_at(d, offset);
    bool od = first.address.length == 7 && !first.colon && digits_at(d, first.data) != 4;
    const unsigned bases[] = {od ? 8 : 16, od ? 16 : 8, 10};
    mistake furthest = {0};
    bool read = false;

    for (size_t i = 0; !read && i < G_N_ELEMENTS(bases); i++) {
        mistake found = {0};

        read = read_rows(d, offset, bases[i], &found);
        if (!read && (furthest.text == NULL || found.offset > furthest.offset)) {
            g_free(furthest.text);
            furthest = found;
        } else {
            g_free(found.text);
        }
    }
    if (!read)
        mistake_at(d->found, furthest.offset, "%s", furthest.text);
    g_free(furthest.text);
    return read;
}

bool hex_dump_read(const GString *text, size_t limit, GString *out, mistake *found)
{
    dump d = {text->str, octets_of_buffer(text), limit, out, found};
    size_t start = strspn(text->str, " \t\n");

    if (is_dump(&d, start))
        return read_dump(&d, start);
    return find_brace(&d, 0, '{') < text->len ? read_arrays(&d) : read_stream(&d, start, text->len);
}
