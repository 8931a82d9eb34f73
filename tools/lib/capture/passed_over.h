/* Frames that may have held our traffic and were not read, counted by the reason. */
#ifndef LIB_CAPTURE_PASSED_OVER_H
#define LIB_CAPTURE_PASSED_OVER_H

#include "base/octets.h"

typedef enum obstacle {
    OBSTACLE_LINK_TYPE,
    OBSTACLE_ENCRYPTED,
    OBSTACLE_UNKNOWN_TUNNEL,
    OBSTACLE_NESTING,
    OBSTACLE_DAMAGED,
    OBSTACLE_FRAGMENTS,
    OBSTACLE_SNAP_LENGTH,
    OBSTACLE_FILTER,
    OBSTACLE_UNFIT_FILTER,
    OBSTACLE_TLS,
    OBSTACLE_OTHER_S5066,
    OBSTACLE_BROKEN_S5066,
    OBSTACLE_STATE_LIMIT,
    OBSTACLE_KERNEL,
    OBSTACLES
} obstacle;

typedef struct passed_over {
    uint64_t frames;
    uint32_t first_frame;
    char example[48]; /* what the first was, such as "ESP"; may be empty */
} passed_over;

/* Its key in JSON. */
const char *obstacle_key(obstacle reason);

/* "3 frames not read, because ...", with advice where there is some. For g_free. */
char *passed_over_describe(obstacle reason, const passed_over *count);

#endif
