/* Transactions: a request and its reply, on whatever hops and connections they are seen. */
#ifndef IMP_TRANSACTION_H
#define IMP_TRANSACTION_H

#include "imp/message.h"
#include "track/tracker.h"

/* What was known about a message's transaction when the message was seen. */
typedef struct imp_link {
    const elem_tracker *tracker;
    uint64_t reply_case;
    int64_t response_time;
    GArray *news;     /* from news_enter, for its document; or NULL */
    uint32_t message; /* its number in the bag */
    uint32_t index;
    uint32_t first_frame; /* where this message was seen before, or 0 */
    uint32_t request_frame;
    imp_op request; /* OP_UNKNOWN until the request is seen */
    bool trail_mismatch;
} imp_link;

typedef struct imp_links {
    imp_link *items;
    size_t count;
} imp_links;

/* Enters the messages of a bag, which ends in the tracker's latest packet. */
imp_links transactions_enter(elem_tracker *tracker, const imp_bag *indexed);

void imp_links_clear(imp_links *links);

/* The link of the message with this number, or NULL. */
const imp_link *imp_link_of(const imp_links *links, uint32_t message);

void transaction_show(elem_decoder *out, const imp_link *link, const imp_message *message,
                      const place *where);

#endif
