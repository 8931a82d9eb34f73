/* The headers of an article (RFC 1036 sections 2.1 and 2.2), as typed fields. */
#include "base/hash.h"
#include "base/lines.h"
#include "base/scan.h"
#include "mail/address.h"
#include "mail/date.h"
#include "mail/token.h"
#include "news/article_show.h"
#include "news/control.h"
#include "news/fields.h"
#include "news/path.h"

enum {
    LONGEST_MESSAGE_ID = 250
};

typedef struct header_rule header_rule;

struct header_rule {
    void (*show)(const showing *self, const header_rule *rule, elem_octets value);
    const elem_field *field;
    const elem_field *full_name;
};

static bool is_standard(const showing *self)
{
    return self->article.format == FORMAT_STANDARD;
}

static void show_text(const showing *self, const header_rule *rule, elem_octets value)
{
    showing_text(self, rule->field, value);
}

static void show_people(const showing *self, const header_rule *rule, elem_octets value)
{
    GString *text = g_string_new(NULL);
    elem_octets name = address_full_name(value);
    size_t offset = 0;
    bool has_address = false;

    for (address_form form; (form = address_read(value, &offset, text)) != ADDRESS_END;) {
        /* The first half of "Hill, Bob <bob@example>" is no address. */
        bool is_name = form == ADDRESS_NO_DOMAIN && name.data == value.data && offset < name.size;

        if (form != ADDRESS_NULL && form != ADDRESS_WORDS && !is_name)
            report_octets(self->out, rule->field, showing_span(self, value),
                          octets_of_buffer(text));
        has_address |= form == ADDRESS_SOUND;
    }
    if (rule->full_name != NULL && name.size > 0 && wants(self->out, rule->full_name)) {
        GString *decoded = report_buffer(self->out);

        token_append_unquoted(g_string_truncate(text, 0), name);
        header_append_text(decoded, octets_of_buffer(text));
        report_octets(self->out, rule->full_name, showing_span(self, name),
                      octets_of_buffer(decoded));
    }
    if (rule->full_name != NULL && is_standard(self) && !has_address)
        showing_fault(self, &news_bad_address, "user@domain, or Name <user@domain>", value);
    buffer_free(text);
}

static void show_date(const showing *self, const header_rule *rule, elem_octets value)
{
    elem_time time;
    date_form form = date_read_loosely(value, &time);

    if (form == DATE_UNREADABLE) {
        showing_fault(self, &news_bad_date, "a date such as \"Fri, 19 Nov 82 16:14:55 GMT\"",
                      value);
        return;
    }
    report_time(self->out, rule->field, showing_span(self, value), time);
    if (form == DATE_NONSTANDARD || form == DATE_NONSTANDARD_NO_ZONE)
        showing_fault(self, &news_nonstandard_date,
                      form == DATE_NONSTANDARD
                          ? "the form of RFC 822, with one of its zones"
                          : "the form of RFC 822 with a known zone, failing which UTC is taken",
                      value);
    else if (form != DATE_SOUND && is_standard(self))
        showing_fault(self, &news_loose_date,
                      "the form of RFC 822 with a known zone, failing which UTC is taken", value);
}

/* "all" is one too, except in the name of a group for control messages. */
static bool is_wildcard(elem_octets group)
{
    scanner s = {control_is_group(group) ? NO_OCTETS : group, 0};

    for (elem_octets part; (part = scan_between(&s, ".")).size > 0;) {
        if (octets_are(part, "all"))
            return true;
    }
    return octets_have(group, '*') || octets_have(group, '?');
}

static void show_groups(const showing *self, const header_rule *rule, elem_octets value)
{
    scanner s = {value, 0};
    bool separated = true;

    for (elem_octets group; (group = scan_newsgroup(&s)).size > 0;) {
        showing_text(self, rule->field, group);
        if (rule->field != &news_distribution && is_wildcard(group))
            showing_fault(self, &news_wildcard, "the name of one newsgroup", group);
        if (!separated)
            showing_fault(self, &news_bad_newsgroup, "a comma before the next name", group);
        separated = octets_begin(text_trim(scan_rest(&s)), ",");
    }
    if (octets_begin(value, ","))
        showing_fault(self, &news_bad_newsgroup, "a name before the first comma", value);
}

static void show_message_id(const showing *self, const header_rule *rule, elem_octets value)
{
    const char *expected = is_standard(self) ? message_id_fault(value) : NULL;

    showing_text(self, rule->field, value);
    if (expected != NULL)
        showing_fault(self, &news_bad_message_id, expected, value);
    if (value.size > LONGEST_MESSAGE_ID)
        report_fault(self->out, &news_long_message_id, showing_span(self, value), &self->where,
                     "expected at most %d octets, found %zu", LONGEST_MESSAGE_ID, value.size);
}

static void show_references(const showing *self, const header_rule *rule, elem_octets value)
{
    scanner s = {value, 0};

    for (elem_octets id; (id = scan_message_id(&s)).size > 0;) {
        const char *expected = is_standard(self) ? message_id_fault(id) : NULL;

        showing_text(self, rule->field, id);
        if (expected != NULL)
            showing_fault(self, &news_bad_reference, expected, id);
    }
}

/* The last entry may be the poster's name, and that may be a host's name too. */
static bool is_poster(const showing *self, const path_walk *walk)
{
    GString *from = g_string_new(NULL);
    size_t offset = 0;

    address_next(self->article.values[HEADER_FROM], &offset, from);

    scanner address = {octets_of_buffer(from), 0};
    bool same = octets_equal(scan_between(&address, "@"), walk->entry);

    buffer_free(from);
    return same;
}

static void show_path(const showing *self, const header_rule *rule, elem_octets value)
{
    static const elem_field *const fields[] = {&news_path_host, &news_path_diagnostic,
                                               &news_path_tail};
    const path_walk start = path_walk_of(value);
    hash_set hosts = {0};
    uint64_t latest = 0;

    header_open_group(self->out, rule->field, self->source, value);
    for (path_entry_kind kind = PATH_HOST; kind <= PATH_TAIL; kind++) {
        for (path_walk walk = start; path_walk_next(&walk);) {
            if (walk.kind != kind)
                continue;
            showing_text(self, fields[kind], walk.entry);
            if (kind != PATH_HOST)
                continue;

            uint64_t host = hash_keyword(self->out->seed, walk.entry);

            /* A host that passes an article between its own programs stamps it each time. */
            if (host != latest && !hash_set_add(&hosts, host) &&
                !(scan_done(&walk.s) && is_poster(self, &walk)))
                showing_fault(self, &news_path_loop, "a host that is not in the Path already",
                              walk.entry);
            latest = host;
        }
    }
    hash_set_clear(&hosts);
    report_close(self->out, rule->field, showing_span(self, value));
}

static void show_keywords(const showing *self, const header_rule *rule, elem_octets value)
{
    scanner s = {value, 0};

    for (elem_octets keyword; (keyword = scan_between(&s, ",")).size > 0;)
        showing_text(self, rule->field, text_trim(keyword));
}

static void show_lines(const showing *self, const header_rule *rule, elem_octets value)
{
    uint64_t lines;

    if (text_to_uint(value, &lines))
        report_number(self->out, rule->field, showing_span(self, value), lines);
    else
        showing_fault(self, &news_wrong_lines, "a number", value);
}

static void show_xref(const showing *self, const header_rule *rule, elem_octets value)
{
    scanner s = {value, 0};

    header_open_group(self->out, rule->field, self->source, value);
    showing_text(self, &news_xref_host, scan_between(&s, BLANKS));
    for (elem_octets entry; (entry = scan_between(&s, BLANKS)).size > 0;) {
        size_t colon = octets_find(entry, 0, ':');
        elem_octets locator = octets_from(entry, colon + 1);
        uint64_t number;

        header_open_group(self->out, &news_xref_entry, self->source, entry);
        showing_text(self, &news_xref_group, octets_of(entry.data, colon));
        if (text_to_uint(locator, &number))
            report_number(self->out, &news_xref_number, showing_span(self, locator), number);
        /* RFC 5536 allows a locator that is no number. */
        if (colon == 0 || locator.size == 0)
            showing_fault(self, &news_bad_xref, "newsgroup:number", entry);
        report_close(self->out, &news_xref_entry, showing_span(self, entry));
    }
    report_close(self->out, rule->field, showing_span(self, value));
}

static const header_rule rules[HEADER_COUNT] = {
    [HEADER_FROM] = {show_people, &news_from, &news_from_name},
    [HEADER_NEWSGROUPS] = {show_groups, &news_newsgroup, NULL},
    [HEADER_SUBJECT] = {show_text, &news_subject, NULL},
    [HEADER_DATE] = {show_date, &news_date, NULL},
    [HEADER_MESSAGE_ID] = {show_message_id, &news_message_id, NULL},
    [HEADER_PATH] = {show_path, &news_path, NULL},
    [HEADER_REPLY_TO] = {show_people, &news_reply_to, &news_reply_to_name},
    [HEADER_SENDER] = {show_people, &news_sender, &news_sender_name},
    [HEADER_FOLLOWUP_TO] = {show_groups, &news_followup_to, NULL},
    [HEADER_EXPIRES] = {show_date, &news_expires, NULL},
    [HEADER_REFERENCES] = {show_references, &news_reference, NULL},
    [HEADER_DISTRIBUTION] = {show_groups, &news_distribution, NULL},
    [HEADER_ORGANIZATION] = {show_text, &news_organization, NULL},
    [HEADER_KEYWORDS] = {show_keywords, &news_keyword, NULL},
    [HEADER_SUMMARY] = {show_text, &news_summary, NULL},
    [HEADER_APPROVED] = {show_people, &news_approved, NULL},
    [HEADER_LINES] = {show_lines, &news_lines, NULL},
    [HEADER_XREF] = {show_xref, &news_xref, NULL},
    [HEADER_INJECTION_DATE] = {show_date, &news_injection_date, NULL},
    [HEADER_SUPERSEDES] = {show_references, &news_supersedes, NULL},
    [HEADER_RECEIVED] = {show_date, &news_received, NULL},
};

/* The headers that have no meaning here, and the repeats of those that have. */
static void show_others(const showing *self)
{
    const article *found = &self->article;
    mail_header header;
    size_t strays_end = SIZE_MAX;

    for (size_t offset = 0; header_next(found->headers, &offset, &header);) {
        elem_octets whole = text_trim(octets_at(found->text, header.whole));
        elem_octets value = text_trim(header.value);
        int which = article_header_of(found, header.name);

        if (which >= 0 && value.data == found->values[which].data)
            continue;
        if (header.name.size == 0) {
            if (header.whole.offset != strays_end)
                showing_fault(self, &news_bad_line, "a name and a colon", whole);
            strays_end = offset;
            continue;
        }
        header_open_group(self->out, &news_header, self->source, whole);
        report_keyword(self->out, &news_header_name, showing_span(self, header.name), header.name);
        showing_text(self, &news_header_value, value);
        if (which >= 0 && which != HEADER_RECEIVED &&
            (is_standard(self) || octets_are(header.name, article_header_names[which])))
            report_fault(self->out, &news_repeated_header, showing_span(self, whole), &self->where,
                         "expected %s once, found it again", article_header_names[which]);
        report_close(self->out, &news_header, showing_span(self, whole));
    }
}

static void check_presence(const showing *self)
{
    const article *found = &self->article;
    span start = {showing_span(self, found->text).offset, 0};
    /* The server adds the last three to what is posted (RFC 5537 section 3.4.1). */
    article_header last = self->carrier == CARRIER_POST ? HEADER_SUBJECT : HEADER_PATH;

    for (article_header which = 0; which <= last; which++) {
        if (!article_has(found, which))
            report_fault(self->out, &news_missing_header, start, &self->where,
                         "expected the header %s, found %s", article_header_names[which],
                         found->values[which].data != NULL ? "it empty" : "none");
    }
    if (is_standard(self) && octets_begin(found->values[HEADER_SUBJECT], "Re:") &&
        !article_has(found, HEADER_REFERENCES))
        report_fault(self->out, &news_no_references,
                     showing_span(self, found->values[HEADER_SUBJECT]), &self->where,
                     "expected References, since the subject begins with \"Re:\", found none");
}

void headers_show(const showing *self)
{
    const article *found = &self->article;

    for (article_header which = 0; which < HEADER_COUNT; which++) {
        if (article_has(found, which) && rules[which].show != NULL)
            rules[which].show(self, &rules[which], found->values[which]);
    }
    if (found->format != FORMAT_A)
        show_others(self);
    if (found->lacks_empty_line)
        showing_fault(self, &news_bad_line, "a name and a colon, or an empty line before the body",
                      octets_at(found->body, text_line_at(found->body, 0).content));
    if (!self->cut || found->body.size > 0)
        check_presence(self);
}
