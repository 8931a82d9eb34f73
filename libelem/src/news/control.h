/* Control messages (RFC 1036 sections 2.2.6 and 3). */
#ifndef NEWS_CONTROL_H
#define NEWS_CONTROL_H

#include "news/article.h"

typedef struct control_message {
    const char *via; /* NULL if the article is no control message */
    elem_octets line;
    elem_octets verb;
    elem_octets arguments;
} control_message;

control_message control_of(const article *self);

/* Whether a newsgroup matches the pattern all.all.ctl. */
bool control_is_group(elem_octets newsgroup);

/* The Message-ID that the article cancels; empty if it is no cancel. */
elem_octets control_cancel_target(const article *self);

/* Where the Message-IDs of ihave or sendme stand: in its arguments, or else in the body. */
elem_octets control_id_list(const article *self, const control_message *control);

#endif
