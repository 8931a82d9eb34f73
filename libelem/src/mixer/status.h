/* The table "Status Code Mappings" (RFC 2156 section 5.3.8.2). */
#ifndef MIXER_STATUS_H
#define MIXER_STATUS_H

#include <stdint.h>

#define STATUS_DELIVERED "2.0.0"

/* `diagnostic` is negative if there is none. Returns NULL if the table has no such reason. */
const char *status_of_codes(int64_t reason, int64_t diagnostic);

#endif
