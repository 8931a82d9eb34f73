/* Bounces, kept as text in the notes of an account. */
#ifndef DELIVERY_BOUNCE_H
#define DELIVERY_BOUNCE_H

#include "mail/dsn.h"
#include "report/report.h"

/* The texts are shortened and safe to show. */
typedef struct bounce {
    uint32_t frame; /* of the notification */
    const char *recipient;
    const char *status;
    const char *diagnostic;
} bounce;

/* Notes that hold one bounce, for buffer_free. */
GString *bounce_note(const dsn_recipient *failed, uint32_t frame);

/* Adds such a note, unless the same was said before, as on an earlier hop. False if it was not
 * added. */
bool bounce_add(GString *notes, const GString *note);

/* Reads the bounce at `*offset`, and moves on. `notes` may be NULL. */
bool bounce_next(const GString *notes, size_t *offset, bounce *found);

void bounces_show(elem_decoder *out, const GString *notes);

/* Reports mule.bounced, for the message with this name. */
void bounces_warn(elem_decoder *out, const GString *notes, uint32_t source, uint32_t message);

#endif
