/* An article (RFC 1036 section 2), in any of its three formats, found and not yet judged. */
#ifndef NEWS_ARTICLE_H
#define NEWS_ARTICLE_H

#include "base/scan.h"
#include "mail/header.h"

typedef enum article_format {
    FORMAT_STANDARD,
    FORMAT_OLD,
    FORMAT_A
} article_format;

/* The headers that have a meaning. The required ones come first. */
typedef enum article_header {
    HEADER_FROM,
    HEADER_NEWSGROUPS,
    HEADER_SUBJECT,
    HEADER_DATE,
    HEADER_MESSAGE_ID,
    HEADER_PATH,
    HEADER_REPLY_TO,
    HEADER_SENDER,
    HEADER_FOLLOWUP_TO,
    HEADER_EXPIRES,
    HEADER_REFERENCES,
    HEADER_CONTROL,
    HEADER_DISTRIBUTION,
    HEADER_ORGANIZATION,
    HEADER_KEYWORDS,
    HEADER_SUMMARY,
    HEADER_APPROVED,
    HEADER_LINES,
    HEADER_XREF,
    HEADER_INJECTION_DATE,
    HEADER_SUPERSEDES,
    HEADER_RECEIVED, /* in the old format alone, where it is a date */
    HEADER_COUNT
} article_header;

/* Their names in the standard format. NULL ends it. */
extern const char *const article_header_names[];

typedef struct article {
    elem_octets text;
    article_format format;
    elem_octets values[HEADER_COUNT]; /* of the first of each, trimmed; no data if it is absent */
    elem_octets headers;              /* with the empty line */
    elem_octets body;
    bool lacks_empty_line; /* so the body begins at a line that is no header */
} article;

article article_read(elem_octets text);

static inline bool article_has(const article *self, article_header which)
{
    return self->values[which].size > 0;
}

/* What a header's name means in this article, or -1. */
int article_header_of(const article *self, elem_octets name);

/* Whether text begins as an article does, and not as a mere mail. */
bool article_detect(elem_octets text);

/* Matches the next entry of a list such as Newsgroups. It is empty at the end. */
static inline elem_octets scan_newsgroup(scanner *s)
{
    return scan_between(s, BLANKS ",");
}

/* Matches the next Message-ID or other word, as in References. It is empty at the end. */
elem_octets scan_message_id(scanner *s);

/* What is wrong with a Message-ID, as what was expected; or NULL. */
const char *message_id_fault(elem_octets id);

/* A hash of the first address in a header such as From, or 0 if it has none. */
uint32_t article_person(uint64_t seed, elem_octets header);

#endif
