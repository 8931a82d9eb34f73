/*
 * News as it is carried (RFC 1036 section 4): an article, a batch or a compressed batch, by itself
 * or in a mail.
 */
#ifndef NEWS_CARRIED_H
#define NEWS_CARRIED_H

#include "news/article_show.h"

/* Whether text begins as an article or a batch does. */
bool news_detect(elem_octets text);

/* Whether it is a batch that has to be inflated. */
bool news_is_compressed(elem_octets text);

/*
 * Enters the articles in `text` in the tracker's history, and returns their links: an array of
 * article_link, or NULL if there are none. With CARRIER_MAIL, `text` is any mail.
 */
GArray *news_enter(elem_tracker *tracker, elem_octets text, news_carrier carrier);

/* Shows the same text, which lies in `source`. Without `links`, it is an input by itself. */
void news_show(elem_decoder *out, elem_octets source, elem_octets text, news_carrier carrier,
               const GArray *links);

/* Whether a mail is no article itself, but encapsulates news or answers sendsys. */
bool news_is_in_mail(elem_octets mail);

#endif
