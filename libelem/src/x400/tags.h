/* The tags, bits and object identifiers of X.411 and X.420, and those of RFC 2156 and RFC 2157. */
#ifndef X400_TAGS_H
#define X400_TAGS_H

#include "codec/ber_write.h"

#define TAG(number) (BER_CONTEXT | (number))

enum {
    TAG_OR_NAME = BER_APPLICATION,
    TAG_COUNTRY,
    TAG_ADMD,
    TAG_GLOBAL_DOMAIN,
    TAG_MTS_ID,
    TAG_INFORMATION_TYPES,
    TAG_CONTENT_TYPE,
    TAG_PRIORITY,
    TAG_INDICATORS,
    TAG_TRACE,
    TAG_CONTENT_ID,
    TAG_IPM_ID
};

/* The choices of an MTS-APDU. */
enum {
    APDU_MESSAGE = TAG(0),
    APDU_REPORT,
    APDU_PROBE
};

enum {
    CONTENT_IPM_1984 = 2,
    CONTENT_IPM_1988 = 22
};

/* Members of the envelope of a message or a probe, and of each recipient's fields. */
enum {
    DEFERRED_DELIVERY = TAG(0),
    PROBED_LENGTH = TAG(0),
    ENVELOPE_RECIPIENTS = TAG(2),
    ENVELOPE_EXTENSIONS = TAG(3),

    RECIPIENT_NUMBER = TAG(0),
    RECIPIENT_INDICATORS = TAG(1),
    RECIPIENT_EXTENSIONS = TAG(3)
};

/* Bits of the indicators for the message. */
enum {
    DISCLOSURE,
    CONVERSION_PROHIBITED,
    ALTERNATE_RECIPIENT,
    CONTENT_RETURN
};

/* Bits of those for a recipient. */
enum {
    RESPONSIBILITY,
    MTA_REPORT,
    MTA_NON_DELIVERY_REPORT,
    ORIGINATOR_REPORT,
    ORIGINATOR_NON_DELIVERY_REPORT
};

/* Bits of an extension's criticality. */
enum {
    CRITICAL_FOR_TRANSFER = 1,
    CRITICAL_FOR_DELIVERY
};

/* Members of a report's envelope, of its content, and of the fields for each recipient. */
enum {
    REPORT_ENVELOPE_EXTENSIONS = TAG(1),

    REPORTED_RECIPIENTS = TAG(0),
    RETURNED_CONTENT = TAG(1),
    REPORT_CONTENT_EXTENSIONS = TAG(3),

    ACTUAL_NAME = TAG(0),
    REPORTED_NUMBER,
    REPORTED_INDICATORS,
    LAST_TRACE,
    INTENDED_NAME,
    SUPPLEMENTARY,
    REPORTED_EXTENSIONS
};

/* The choices of a ReportType. */
enum {
    DELIVERY = TAG(0),
    NON_DELIVERY = TAG(1)
};

/* Bits of a trace element's other actions. */
enum {
    ACTION_REDIRECTED,
    ACTION_EXPANDED
};

/* The members of a Heading. */
enum {
    ORIGINATOR = TAG(0),
    AUTHORIZING_USERS,
    PRIMARY_RECIPIENTS,
    COPY_RECIPIENTS,
    BLIND_COPY_RECIPIENTS,
    REPLIED_TO,
    OBSOLETED,
    RELATED,
    SUBJECT,
    EXPIRY_TIME,
    REPLY_TIME,
    REPLY_RECIPIENTS,
    IMPORTANCE,
    SENSITIVITY,
    AUTO_FORWARDED,
    HEADING_EXTENSIONS
};

/* Choices of a BodyPart. */
enum {
    PART_IA5 = TAG(0),
    PART_MESSAGE = TAG(9),
    PART_BILATERAL = TAG(14),
    PART_EXTENDED = TAG(15)
};

/* Members of a file transfer body part's parameters. */
enum {
    FILE_RELATED = TAG(0),
    FILE_CONTENTS_TYPE,
    FILE_ENVIRONMENT,
    FILE_COMPRESSION,
    FILE_ATTRIBUTES,
    FILE_EXTENSIONS
};

/* The first of a file's dates among its attributes. They come in the order of file_dates. */
enum {
    FILE_CREATION_DATE = TAG(4)
};

#define OID_INCOMPLETE_COPY "2.6.1.5.0"
#define OID_LANGUAGES "2.6.1.5.1"
#define OID_AUTO_SUBMITTED "2.6.1.5.2"
#define OID_MILITARY_EXTENSIONS "1.3.26.0.4406.0.2"
#define OID_P772 "1.3.26.0.4406.0.4.1"

/* RFC 2156 Appendix D. */
#define OID_FIELD_LIST "1.3.6.1.7.1.3.2"
#define OID_DSN_HEADER_LIST "1.3.6.1.7.1.3.3"
#define OID_DSN_FIELD_LIST "1.3.6.1.7.1.3.4"
#define OID_EIT_MIXER "1.3.6.1.7.1.3.5"

/* RFC 2157 Appendix B. */
#define OID_MULTIPART "1.3.6.1.7.1.1.3"
#define OID_MIME_FILE "1.3.6.1.7.1.2.1.5"

/* RFC 2157 sections 6.2 and 6.4. */
#define OID_GENERAL_TEXT "2.6.1.4.11"
#define OID_GENERAL_TEXT_PARAMETERS "2.6.1.11.11"
#define OID_CHARACTER_SETS "1.0.10021.7.1.0"
#define OID_FILE "2.6.1.4.12"
#define OID_FILE_PARAMETERS "2.6.1.11.12"
#define OID_UNSTRUCTURED_BINARY "1.0.8571.5.3"
#define OID_UNKNOWN_ATTACHMENT "2.16.840.1.113694.2.2.1.1"
#define OID_OLD_UNKNOWN_ATTACHMENT "1.2.840.1.113694.2.2.1.1"

#endif
