/* The few headers of Internet mail (RFC 5322) that libelem reports, under Wireshark's names. */
#ifndef MAIL_FIELDS_H
#define MAIL_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define MAIL_FIELDS(F, N, D, L) \
    F(mail_protocol, "imf", "Internet Message Format", PROTOCOL, STOCK | MESSAGE) \
    F(mail_from, "imf.from", "From", STRING, STOCK | REPEATS) \
    F(mail_to, "imf.to", "To", STRING, STOCK | REPEATS) \
    F(mail_subject, "imf.subject", "Subject", STRING, STOCK | REPEATS) \
    F(mail_message_id, "imf.message_id", "Message-ID", STRING, STOCK | REPEATS) \
    F(mail_content, "imf.content", "Mail", BYTES, CONTENT)
/* clang-format on */

VOCABULARY_DECLARE(MAIL_FIELDS, VOCABULARY_MAIL);

extern const vocabulary mail_vocabulary;

#endif
