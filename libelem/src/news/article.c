#include "news/article.h"

#include "base/hash.h"
#include "base/lines.h"
#include "mail/address.h"
#include "mail/date.h"
#include "mail/token.h"

const char *const article_header_names[] = {
    "From",         "Newsgroups",     "Subject",     "Date",     "Message-ID", "Path",
    "Reply-To",     "Sender",         "Followup-To", "Expires",  "References", "Control",
    "Distribution", "Organization",   "Keywords",    "Summary",  "Approved",   "Lines",
    "Xref",         "Injection-Date", "Supersedes",  "Received", NULL};

/* The old names of HEADER_SUBJECT and the two after it. */
static const char *const old_names[] = {"Title", "Posted", "Article-I.D.", NULL};

/* The lines of the A format, of which the first begins with an "A". */
static const article_header a_lines[] = {HEADER_MESSAGE_ID, HEADER_NEWSGROUPS, HEADER_PATH,
                                         HEADER_DATE, HEADER_SUBJECT};

static bool is_one_word(elem_octets text)
{
    scanner s = {text, 0};

    return text.size > 0 && scan_between(&s, BLANKS ":").size == text.size;
}

static bool read_a_format(article *self)
{
    size_t offset = 1;
    elem_time posted;

    if (self->text.size == 0 || self->text.data[0] != 'A')
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(a_lines); i++) {
        text_line line = text_line_at(self->text, offset);

        self->values[a_lines[i]] = text_trim(octets_at(self->text, line.content));
        offset = line.next;
    }
    self->format = FORMAT_A;
    self->values[HEADER_FROM] = self->values[HEADER_PATH];
    self->body = octets_from(self->text, offset);
    return is_one_word(self->values[HEADER_MESSAGE_ID]) &&
           (date_read(self->values[HEADER_DATE], &posted) != DATE_UNREADABLE ||
            (is_one_word(self->values[HEADER_NEWSGROUPS]) &&
             octets_have(self->values[HEADER_PATH], '!')));
}

/* B News wrote both sets of names for a while. The old ones count only where the new are absent. */
static void take_old_names(article *self, const elem_octets *old)
{
    for (size_t i = 0; old_names[i] != NULL; i++) {
        if (old[i].data != NULL && self->values[HEADER_SUBJECT + i].data == NULL) {
            self->values[HEADER_SUBJECT + i] = old[i];
            self->format = FORMAT_OLD;
        }
    }
    if (self->format != FORMAT_OLD) {
        self->values[HEADER_RECEIVED] = (elem_octets){0};
    } else if (self->values[HEADER_PATH].data == NULL && article_has(self, HEADER_FROM)) {
        scanner from = {self->values[HEADER_FROM], 0};

        self->values[HEADER_PATH] = scan_token(&from, "");
    }
}

/*
 * For headers with a line among them that is none: where the body begins if the empty line is
 * missing, or else 0. Such a line is only a stray one if it is mostly headers that follow it up to
 * an empty line, or if a required header is still to come.
 */
static size_t find_unmarked_body(elem_octets text)
{
    unsigned seen = 0;
    size_t first_stray = 0;
    ptrdiff_t headers_over_strays = 0;
    mail_header header;

    for (size_t offset = 0; header_next(text, &offset, &header);) {
        int which = text_keyword(header.name, article_header_names);

        if (which >= 0 && which <= HEADER_PATH && (seen >> which & 1) == 0) {
            seen |= 1U << which;
            first_stray = 0;
            headers_over_strays = 0;
        }
        if (header.name.size == 0 && first_stray == 0)
            first_stray = header.whole.offset;
        if (first_stray != 0)
            headers_over_strays += header.name.size > 0 ? 1 : -1;
    }
    return headers_over_strays >= 0 && header_body(text).size > 0 ? 0 : first_stray;
}

/* Returns whether all lines were headers. */
static bool read_headers(article *self, elem_octets text)
{
    elem_octets old[G_N_ELEMENTS(old_names)] = {0};
    mail_header header;
    size_t offset = 0;
    bool sound = true;

    while (header_next(text, &offset, &header)) {
        int which = text_keyword(header.name, article_header_names);
        int former = which < 0 ? text_keyword(header.name, old_names) : -1;

        if (which >= 0 && self->values[which].data == NULL)
            self->values[which] = text_trim(header.value);
        else if (former >= 0 && old[former].data == NULL)
            old[former] = text_trim(header.value);
        sound &= header.name.size > 0;
    }
    self->headers = octets_of(text.data, offset);
    self->body = octets_from(self->text, offset);
    take_old_names(self, old);
    return sound;
}

article article_read(elem_octets text)
{
    article self = {.text = text};

    if (read_a_format(&self))
        return self;
    self = (article){.text = text};

    size_t body = read_headers(&self, text) ? 0 : find_unmarked_body(text);

    if (body != 0) {
        self = (article){.text = text, .lacks_empty_line = true};
        read_headers(&self, octets_of(text.data, body));
    }
    return self;
}

int article_header_of(const article *self, elem_octets name)
{
    int which = text_keyword(name, article_header_names);

    if (self->format != FORMAT_OLD)
        return which == HEADER_RECEIVED ? -1 : which;

    int former = text_keyword(name, old_names);

    return former >= 0 ? HEADER_SUBJECT + former : which;
}

bool article_detect(elem_octets text)
{
    article found = {.text = text};
    bool has_groups = false;
    bool has_path = false;
    bool has_id = false;
    bool has_recipient = false;
    mail_header header;

    if (read_a_format(&found))
        return true;
    for (size_t offset = 0; header_next(text, &offset, &header);) {
        if (header.name.size == 0 && header.whole.offset == 0)
            return false;
        has_groups |= octets_are(header.name, "Newsgroups");
        has_path |= octets_are(header.name, "Path") || octets_are(header.name, "Article-I.D.");
        has_id |= octets_are(header.name, "Message-ID");
        has_recipient |= octets_are(header.name, "To") || octets_are(header.name, "Cc");
    }
    /* A reply that was posted and mailed has Newsgroups too, but has been on no path. */
    return has_recipient ? has_groups && has_path : has_groups || (has_path && has_id);
}

elem_octets scan_message_id(scanner *s)
{
    while (scan_mark(s, ","))
        continue;

    size_t start = s->position;

    /* Two may stand without a blank between them. */
    while (!scan_done(s) && !octet_in(s->text.data[s->position], BLANKS) && !scan_any(s, ">"))
        s->position++;
    return octets_at(s->text, span_between(start, s->position));
}

const char *message_id_fault(elem_octets id)
{
    size_t at = octets_find(id, 0, '@');

    if (id.size < 2 || id.data[0] != '<' || id.data[id.size - 1] != '>')
        return "angle brackets around the Message-ID";
    for (size_t i = 1; i < id.size - 1; i++) {
        if (!g_ascii_isgraph(id.data[i]) || id.data[i] == '<' || id.data[i] == '>')
            return "printing ASCII characters between one pair of angle brackets";
    }
    if (at == 1 || at + 2 >= id.size || octets_have(octets_from(id, at + 1), '@'))
        return "the form <unique@domain>";
    return NULL;
}

/* Section 2.1.1: letter case does not matter in the domain, and may in the user's name. */
uint32_t article_person(uint64_t seed, elem_octets header)
{
    GString *text = g_string_new(NULL);
    size_t offset = 0;
    uint32_t person = 0;

    if (address_next(header, &offset, text)) {
        elem_octets address = octets_of_buffer(text);
        size_t at = octets_find(address, 0, '@');

        person = 1 | (uint32_t)hash_keyword(hash_octets(seed, octets_of(address.data, at)),
                                            octets_from(address, at));
    }
    buffer_free(text);
    return person;
}
