#include "mail/mbox.h"

#include "base/lines.h"
#include "mail/date.h"
#include "mail/header.h"
#include "mail/mail.h"

enum {
    LOOKAHEAD = 1024, /* for a preamble and the first headers after it */
    SENDER_WORDS = 3
};

static bool begins_exactly(elem_octets text, const char *start)
{
    return octets_equal(octets_at(text, (span){0, strlen(start)}), octets_of_string(start));
}

static elem_octets first_line(elem_octets text)
{
    return octets_at(text, text_line_at(text, 0).content);
}

/* "From : someone" is a header in the obsolete syntax. */
static bool is_from_line(elem_octets text)
{
    return begins_exactly(text, "From ") && !header_begins(text);
}

/* rn ends it with a colon, nn has one after "Article", and trn may add "(3 more)". */
static bool is_banner(elem_octets text)
{
    scanner s = {text, strlen("Article")};
    uint32_t number;

    if (!begins_exactly(text, "Article"))
        return false;
    s.text = first_line(text);
    scan_any(&s, ":");
    if (!scan_any(&s, " ") || !scan_digits(&s, 1, 9, &number))
        return false;

    elem_octets word = scan_between(&s, " ");

    return octets_are(word, "of") || octets_are(word, "in") || octets_begin(word, "(");
}

mbox_preamble mbox_preamble_of(elem_octets text)
{
    size_t mark = text.size - text_without_bom(text).size;
    mbox_preamble found = {.size = mark};
    size_t offset = mark;

    while (offset < MIN(text.size, LOOKAHEAD) && text_line_at(text, offset).content.length == 0)
        offset = text_line_at(text, offset).next;
    /* UUCP adds a line with ">" for each hop. */
    while (is_from_line(octets_from(
        text, offset + (found.has_from && offset < text.size && text.data[offset] == '>')))) {
        found.has_from = true;
        found.size = offset = text_line_at(text, offset).next;
    }
    found.has_banner = is_banner(octets_from(text, offset));
    if (found.has_banner)
        found.size = text_line_at(text, offset).next;
    return found;
}

/* Whether a "From " line has a sender and a date, or the bare number of Google's archives. */
static bool is_postmark(elem_octets line)
{
    const char *remote = g_strstr_len((const char *)line.data, (gssize)line.size, " remote from ");
    scanner s = {line, strlen("From ")};
    elem_time time;
    uint64_t number;

    s.text.size = remote != NULL ? (size_t)(remote - (const char *)line.data) : line.size;
    scan_any(&s, "-");
    if (text_to_uint(scan_rest(&s), &number))
        return true;
    for (int i = 0; i <= SENDER_WORDS; i++, scan_between(&s, BLANKS)) {
        if (date_read(scan_rest(&s), &time) != DATE_UNREADABLE)
            return true;
    }
    return false;
}

static bool has_two_headers(elem_octets text)
{
    mail_header header;
    size_t offset = 0;

    return header_next(text, &offset, &header) && header_begins(octets_from(text, offset));
}

/* A body may have such lines unescaped, so it takes more than a "From " to begin a message. */
static bool begins_message(elem_octets text, bool after_empty_line, bool by_banner)
{
    mbox_preamble preamble = mbox_preamble_of(text);
    elem_octets headers = octets_from(text, preamble.size);

    if (!(preamble.has_from || (by_banner && preamble.has_banner)) || !header_begins(headers))
        return false;
    if (preamble.has_from && is_postmark(first_line(text)))
        return true;
    /* A last line of prose may stand right before the true "From " line. */
    if (is_from_line(octets_from(text, text_line_at(text, 0).next)))
        return false;
    return (after_empty_line || preamble.has_banner) &&
           (mail_detect(headers) || has_two_headers(headers));
}

/* The size of the empty line that ends at `end`, if there is one after a line end. */
static size_t empty_line_before(elem_octets text, size_t end)
{
    for (size_t length = 1; length <= 2 && length < end; length++) {
        if (text.data[end - length - 1] == '\n' && text.data[end - 1] == '\n' &&
            (length == 1 || text.data[end - 2] == '\r'))
            return length;
    }
    return 0;
}

bool mbox_find_next(elem_octets text, size_t *searched, bool whole, bool by_banner)
{
    for (; (*searched = octets_find(text, *searched, '\n')) < text.size; ++*searched) {
        elem_octets next = octets_at(text, (span){*searched + 1, LOOKAHEAD});
        /* Files that were joined keep their byte-order marks. */
        elem_octets line = text_without_bom(next);

        if (next.size < LOOKAHEAD && !whole)
            return false;
        if ((begins_exactly(line, "From ") || (by_banner && begins_exactly(line, "Article"))) &&
            begins_message(line, empty_line_before(text, *searched + 1) > 0, by_banner)) {
            ++*searched;
            return true;
        }
    }
    return false;
}

/* One ">" goes from before each "From ", however many there are, as in the variant mboxrd. */
static elem_octets unescape(elem_octets text, GString *buffer)
{
    size_t copied = 0;

    g_string_truncate(buffer, 0);
    for (size_t offset = 0; offset < text.size; offset = text_line_at(text, offset).next) {
        size_t end = offset;

        while (end < text.size && text.data[end] == '>')
            end++;
        if (end > offset && begins_exactly(octets_from(text, end), "From ")) {
            append_octets(buffer, octets_at(text, span_between(copied, offset)));
            copied = offset + 1;
        }
    }
    if (copied == 0)
        return text;
    append_octets(buffer, octets_from(text, copied));
    return octets_of_buffer(buffer);
}

elem_octets mbox_restore(elem_octets saved, mbox_preamble preamble, GString *buffer)
{
    elem_octets text = octets_from(saved, preamble.size);
    size_t headers = text.size - header_body(text).size;

    /* An mbox has one empty line after each message, and rn writes two. */
    for (int added = preamble.has_banner ? 2 : 1; added > 0 && text.size > headers; added--)
        text.size -= empty_line_before(text, text.size);
    return preamble.has_from ? unescape(text, buffer) : text;
}
