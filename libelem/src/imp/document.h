/* The document of a message. An MPM does not look inside it, but a person searching does. */
#ifndef IMP_DOCUMENT_H
#define IMP_DOCUMENT_H

#include "imp/message.h"
#include "track/tracker.h"

/* If the document is an article or a batch, does news_enter. Otherwise returns NULL. */
GArray *document_enter_news(elem_tracker *tracker, imp_bag *bag, const imp_message *message);

/* `where` is the message's place. `news` is that result, or NULL. */
void document_show(imp_bag *bag, const imp_message *message, const place *where,
                   const GArray *news);

/* For plain elements that are one PROPLIST: shows it as a document, if it has RFC 767's form. */
void document_show_alone(imp_bag *bag);

#endif
