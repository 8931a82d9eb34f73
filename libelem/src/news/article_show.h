/* Reporting an article. */
#ifndef NEWS_ARTICLE_SHOW_H
#define NEWS_ARTICLE_SHOW_H

#include "news/batch.h"
#include "news/history.h"

typedef enum news_carrier {
    CARRIER_FILE,
    CARRIER_BATCH,
    CARRIER_COMPRESSED,
    CARRIER_MAIL,
    CARRIER_ENCAPSULATED,
    CARRIER_IMP,
    CARRIER_ARTICLE, /* these are NNTP's */
    CARRIER_HEAD,
    CARRIER_POST,
    CARRIER_IHAVE,
    CARRIER_TAKETHIS,
    CARRIER_BODY,   /* without its head */
    CARRIER_JOINED, /* with it */
    CARRIER_XBATCH,
    CARRIER_NNTP /* the line that says which was not captured */
} news_carrier;

typedef struct showing {
    elem_decoder *out;
    elem_octets source; /* what offsets refer to */
    article article;
    news_carrier carrier;
    bool cut;                 /* its end is lost */
    const batch_entry *entry; /* or NULL */
    article_link link;
    place where; /* article_show sets it */
} showing;

static inline span showing_span(const showing *self, elem_octets part)
{
    return span_of(self->source, part);
}

/* Whether the whole body is there. */
static inline bool showing_has_body(const showing *self)
{
    return !self->cut && self->carrier != CARRIER_HEAD;
}

/* Reports that `found` is not what was `expected`. */
static inline void showing_fault(const showing *self, const elem_field *diagnostic,
                                 const char *expected, elem_octets found)
{
    report_expected(self->out, diagnostic, showing_span(self, found), &self->where, expected,
                    found);
}

static inline void showing_text(const showing *self, const elem_field *field, elem_octets text)
{
    header_show_text(self->out, field, self->source, text);
}

void article_show(showing *self);

/* Its parts. */
void headers_show(const showing *self);
void control_show(const showing *self);

/* NULL ends each. */
extern const char *const news_format_names[];
extern const char *const news_carrier_names[];
extern const char *const control_verb_names[];

#endif
