/* The tables between status codes and X.400's codes (RFC 2156 sections 5.1.8.4 and 5.3.8.2). */
#ifndef MIXER_STATUS_H
#define MIXER_STATUS_H

#include "base/scan.h"

#define STATUS_DELIVERED "2.0.0"

/* Matches a status such as "5.1.1", and gives its second and third numbers. */
bool scan_status(scanner *s, uint32_t *subject, uint32_t *detail);

/* `diagnostic` is negative if there is none. Returns NULL if the table has no such reason. */
const char *status_of_codes(int64_t reason, int64_t diagnostic);

typedef struct failure_codes {
    int reason;
    int diagnostic; /* or -1 */
} failure_codes;

/* The other way, for a status such as "5.1.1" (section 5.1.8.4). */
failure_codes codes_of_status(elem_octets status);

#endif
