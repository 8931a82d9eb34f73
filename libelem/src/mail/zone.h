/* The names of time zones in dates. */
#ifndef MAIL_ZONE_H
#define MAIL_ZONE_H

#include "base/octets.h"

typedef struct zone {
    const char *name;
    int32_t minutes;  /* east of Greenwich */
    bool is_standard; /* RFC 5322 has it, or it is UTC */
} zone;

/* NULL if the name is unknown, or means several zones and none above all, as IST does. */
const zone *zone_named(elem_octets name);

#endif
