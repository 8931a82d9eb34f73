/* A gateway's mail against the mapping's, part by part (RFC 2157). */
#ifndef IMPDUMP_DIFF_GATEWAY_BODY_H
#define IMPDUMP_DIFF_GATEWAY_BODY_H

#include "impdump/diff/gateway_check.h"

typedef enum mail_kind {
    MAIL_OF_MESSAGE,
    MAIL_OF_NOTIFICATION,
    MAIL_OF_REPORT
} mail_kind;

/* Compares the headers, and then all that the bodies hold. */
void check_mail(gateway_check *check, mail_kind kind, elem_octets mapped, elem_octets found);

#endif
