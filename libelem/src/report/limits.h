/* The limits, each an option of the tools and a preference of the plugin. */
#ifndef REPORT_LIMITS_H
#define REPORT_LIMITS_H

#include <elem/decode.h>

enum {
    LIMIT_COUNT = ELEM_OPTION_MAX_STATE + 1
};

typedef struct limit_info {
    const char *flag;       /* without the dashes */
    const char *preference; /* without "elem." */
    const char *title;
    const char *unit;
    uint64_t initial;
    uint64_t least;
    uint64_t most;
} limit_info;

/* Indexed by elem_option. */
extern const limit_info limit_table[LIMIT_COUNT];

#endif
