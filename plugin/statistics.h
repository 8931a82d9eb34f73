/* The tap that feeds Wireshark's statistics, and its trees: -z imp,tree and the like. */
#ifndef PLUGIN_STATISTICS_H
#define PLUGIN_STATISTICS_H

#include "wireshark_api.h"

#include <elem/decode.h>

#define STATISTICS_TAP "elem"

typedef enum tally {
    COUNT,    /* how often the field occurs */
    BY_VALUE, /* and how often with each value */
    SUM,
    AVERAGE /* of a duration, in milliseconds */
} tally;

/* What a counter is broken down by: the value that `key` has in the same `group`. */
typedef struct breakdown {
    const elem_field *group;
    const elem_field *key;
    const elem_field *unless; /* nothing is counted in a group that has this; may be NULL */
} breakdown;

typedef struct counter {
    const elem_field *protocol;
    const elem_field *field; /* NULL stands for the protocol's diagnostics */
    const char *title;
    tally how;
    const breakdown *by; /* or NULL */
} counter;

typedef struct observation {
    const counter *counter;
    const char *value;
    int64_t amount;
    const char *key; /* of its breakdown; NULL if there was none, and then it does not count */
    uint64_t key_number;
} observation;

/* The events of one packet that the statistics count. */
typedef struct statistics_record statistics_record;

void statistics_register(void);

/* A record that is already queued for the tap, or NULL if nothing listens. */
statistics_record *statistics_begin(packet_info *pinfo);

void statistics_note(statistics_record *record, packet_info *pinfo, const elem_event *event);

/* The next observation that counts, from `*index` on; or NULL. */
const observation *statistics_next(const statistics_record *record, guint *index);

#endif
