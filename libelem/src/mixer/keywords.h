/* The keywords of RFC 2156's grammar, by their numbers in X.400. NULL ends each list. */
#ifndef MIXER_KEYWORDS_H
#define MIXER_KEYWORDS_H

#define ENVID_OF_MTS_ID "X400-MTS-Identifier: "
#define CORRELATOR_OF_ENVID "SMTP/NOTARY ENVID: "
#define HEADERS_IN_BODY "RFC-822-Headers:"
#define BILATERAL_NAME "body-part.bin" /* elem's own, for a binary part that has none */
#define CONTENT_ID_MARKER "Internet MIME Body Part"
#define MIME_IN_BODY "MIME-Version: 1.0"
#define IPN_SUBJECT "X.400 Inter-Personal Notification"
#define RESTORED_PREFIX "X-Restored-"

extern const char *const information_types[];
extern const char *const priorities[];
extern const char *const importances[];
extern const char *const sensitivities[]; /* X.400 numbers these from 1 */
extern const char *const autosubmissions[];
extern const char *const prohibitions[];
extern const char *const discard_reasons[];
extern const char *const acknowledgement_modes[];

/* These have no numbers in X.400. */
extern const char *const message_types[];
extern const char *const trace_actions[];
extern const char *const report_actions[];

/* The parameters of Content-Disposition for a file's dates (RFC 2157 section 2.3.2). */
extern const char *const file_dates[];

/* The fixed phrases in the text of a notification (section 5.3.5). */
typedef enum ipn_phrase {
    IPN_TO,
    IPN_RECEIVED,
    IPN_GENERATED,
    IPN_EXTRA,
    IPN_DISCARDED,
    IPN_FORWARDED,
    IPN_COMMENT,
    IPN_CONVERTED,
    IPN_NOT_RETURNED,
    IPN_RETURNED,
    IPN_PHRASES
} ipn_phrase;

extern const char *const ipn_phrases[IPN_PHRASES];

#endif
