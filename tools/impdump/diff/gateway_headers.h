/* A gateway's headers, report fields and SMTP envelope against those of the mapping. */
#ifndef IMPDUMP_DIFF_GATEWAY_HEADERS_H
#define IMPDUMP_DIFF_GATEWAY_HEADERS_H

#include "impdump/diff/gateway_check.h"

typedef enum block_kind {
    BLOCK_OF_MESSAGE,
    BLOCK_OF_NOTIFICATION, /* for which the gateway makes up a Message-ID */
    BLOCK_OF_REPORT,       /* and for this From and Subject too */
    BLOCK_OF_STATUS
} block_kind;

void check_headers(gateway_check *check, block_kind kind, elem_octets mapped, elem_octets found);

/* Names the headers of a body part that are not judged with its content. */
void leave_out_part_headers(gateway_check *check, elem_octets part);

/* Both are the lines of an envelope, as in a MULE payload. */
void check_envelope(gateway_check *check, elem_octets mapped, elem_octets found, bool is_report);

#endif
