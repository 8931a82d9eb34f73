/* What one line of an NNTP dialogue is, by its form alone (RFC 3977 sections 3.1 and 3.2). */
#ifndef NEWS_NNTP_LINE_H
#define NEWS_NNTP_LINE_H

#include "news/article_show.h"

typedef enum nntp_speaker {
    SPEAKER_UNKNOWN, /* the line is neither a known command nor a reply */
    SPEAKER_CLIENT,
    SPEAKER_SERVER
} nntp_speaker;

typedef enum nntp_meaning {
    MEANS_NOTHING,
    MEANS_ARTICLE,    /* one follows, or its head or body */
    MEANS_OFFER,      /* one follows if the server agrees */
    MEANS_BATCH,      /* so do `size` octets of a batch */
    MEANS_INVITATION, /* the server agrees */
    MEANS_REQUEST,    /* for an article, a head or a body */
    MEANS_LIST,       /* other lines follow, up to a dot */
    MEANS_GROUP,      /* numbers follow if the command was LISTGROUP */
    MEANS_SWITCH      /* to TLS or compression: asked for, or agreed to */
} nntp_meaning;

typedef struct nntp_line {
    nntp_speaker speaker;
    nntp_meaning meaning;
    news_carrier carrier;
    bool is_exact;      /* it has all the arguments that the specification gives it */
    bool is_deflated;   /* what follows is a zlib stream, by the extension XFEATURE COMPRESS */
    elem_octets number; /* these two name an article, and either may be empty */
    elem_octets id;
    const char *switch_name;
    uint64_t size;
} nntp_line;

nntp_line nntp_line_read(elem_octets line);

/* Whether a line of data begins as a header does, and not as an entry of a list. */
bool nntp_is_header(elem_octets line);

/* Whether it begins with an article's number, as those of an overview do. */
bool nntp_is_numbered(elem_octets line);

/* Whether it is printable ASCII. */
bool nntp_is_text(elem_octets line);

#endif
