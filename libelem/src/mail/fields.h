/*
 * The few headers of Internet mail (RFC 5322) that libelem reports, under Wireshark's names; and
 * notifications, which Wireshark does not read, under `mule`.
 */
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
    F(mail_content, "imf.content", "Mail", BYTES, CONTENT) \
    /* Delivery status notifications */ \
    F(mail_dsn, "mule.dsn", "Delivery status notification", GROUP, GENERATED) \
    F(mail_dsn_envid, "mule.dsn.envid", "About Envelope ID", STRING, 0) \
    F(mail_dsn_message_id, "mule.dsn.message_id", "About Message-ID", STRING, 0) \
    F(mail_dsn_original, "mule.dsn.original_in", "About the mail in frame", FRAME, GENERATED) \
    F(mail_dsn_recipient, "mule.dsn.recipient", "Recipient", GROUP, REPEATS) \
    F(mail_dsn_address, "mule.dsn.address", "Address", STRING, DETAIL) \
    F(mail_dsn_action, "mule.dsn.action", "Action", STRING, DETAIL) \
    F(mail_dsn_status, "mule.dsn.status", "Status", STRING, DETAIL) \
    F(mail_dsn_diagnostic, "mule.dsn.diagnostic", "Diagnostic", STRING, 0) \
    /* Mail outside MULE */ \
    F(mail_decoded_subject, "mule.decoded_subject", "Subject, decoded", STRING, GENERATED | DETAIL) \
    D(mail_emlx_cut, "mule.emlx.cut", "An .emlx file that lacks the end of its mail", ERROR, "Apple Mail's format") \
    /* Mail in an SMTP session, which impdump reads. Wireshark has a dissector of its own. */ \
    F(mail_smtp, "mule.smtp", "Mail offered by SMTP", GROUP, MESSAGE) \
    F(mail_smtp_from, "mule.smtp.from", "MAIL FROM", STRING, 0) \
    F(mail_smtp_rcpt, "mule.smtp.rcpt", "RCPT TO", STRING, REPEATS) \
    D(mail_smtp_cut, "mule.smtp.cut", "A mail by SMTP that was not read whole", WARNING, "RFC 5321 3.3") \
    D(mail_smtp_opaque, "mule.smtp.opaque", "An SMTP session that goes on under TLS", NOTE, "RFC 3207 4")
/* clang-format on */

VOCABULARY_DECLARE(MAIL_FIELDS, VOCABULARY_MAIL);

extern const vocabulary mail_vocabulary;

#endif
