/* The state of a check of a gateway's mail, and how its findings are printed. */
#ifndef IMPDUMP_DIFF_GATEWAY_CHECK_H
#define IMPDUMP_DIFF_GATEWAY_CHECK_H

#include "base/text.h"

typedef struct gateway_check {
    const char *p1_name;
    const char *mail_name;
    GString *out;
    const char *place; /* such as "part 2 / ", or "" */
    size_t compared;
    size_t differences;
    bool addresses_differ;
    GString *left_out; /* names, each after ", " */
} gateway_check;

/*
 * Prints a difference. A side that lacks the thing is NULL. `section` is one of RFC 2156, unless it
 * begins with "RFC".
 */
void check_differs(gateway_check *check, elem_octets what, const char *section,
                   const elem_octets *mapped, const elem_octets *found);

/* Notes that something may differ, or cannot be judged, and so was not compared. */
void check_leaves_out(gateway_check *check, elem_octets what);

#endif
