/* Finding Flash mail that went at a lower P_MUL priority than routine mail around it. */
#ifndef MMHS_INVERSION_H
#define MMHS_INVERSION_H

#include "base/octets.h"

enum {
    INVERSION_REACH = 600 /* seconds between the two transfers' first PDUs, at most */
};

typedef struct ranked_mail {
    int64_t time; /* in seconds */
    uint32_t index;
    uint32_t frame;
    uint32_t precedence;
    uint8_t priority; /* 0 is the highest */
} ranked_mail;

typedef struct inversion {
    ranked_mail urgent;  /* Flash or Override */
    ranked_mail routine; /* Routine or Deferred: the nearest in time that outranked it */
} inversion;

/* Sorts an array of ranked_mail by time, and returns an array of its inversions in that order. */
GArray *inversions_find(GArray *mails);

#endif
