/* Mails and SMTP transactions, each with its envelope, and the flags that give one. */
#ifndef IMPGEN_ENVELOPED_H
#define IMPGEN_ENVELOPED_H

#include "impgen/saved_mail.h"
#include "mule/compose.h"

extern const GOptionEntry envelope_options[];

/* Exits if one of those is wrong. */
envelope_wishes envelope_from_flags(void);

/* As saved_mail_read_or_p1, but `take` gets each mail as a MULE payload. */
int enveloped_read(char **paths, size_t count, const envelope_wishes *wishes,
                   saved_mail_taker *take, saved_mail_taker *take_p1, void *context);

#endif
