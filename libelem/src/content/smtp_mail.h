/* A mail from an SMTP session, as a finding. */
#ifndef CONTENT_SMTP_MAIL_H
#define CONTENT_SMTP_MAIL_H

#include "mail/smtp.h"
#include "track/tracker.h"

/* Takes the transaction. `cut` says why the mail is not whole, or is NULL. */
void smtp_mail_yield(elem_tracker *tracker, smtp_transaction *taken, const char *cut);

#endif
