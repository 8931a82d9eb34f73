/* The messages that an MPM writes: replies, and what it passes on with its stamp. */
#ifndef NODE_MPM_REPLY_H
#define NODE_MPM_REPLY_H

#include "node/mpm_agent.h"

/* RFC 759 section 3.6. */
typedef enum error_class {
    CLASS_SUCCESS,
    CLASS_MOVED,
    CLASS_RESOURCES,
    CLASS_USER,
    CLASS_RECOVERABLE,
    CLASS_PERMANENT,
    CLASS_ABORTED
} error_class;

typedef struct answer_terms {
    error_class class;
    const char *text;
    imp_action action;   /* of the stamp that ends the trail, or ACTION_UNKNOWN for none */
    const char *user;    /* of the ADDRESS; NULL for the one that was asked for */
    const char *mpm;     /* NULL for this one */
    const char *service; /* NULL for REGULAR */
} answer_terms;

parcel *reply_to(agent *self, const parcel_view *request, const answer_terms *terms, elem_time now);

/* The same message with one more stamp and, unless `moved` is NULL, another mailbox. */
parcel *restamp(const agent *self, const parcel *old, const parcel_view *view, imp_action action,
                const moved_mailbox *moved, elem_time now);

#endif
