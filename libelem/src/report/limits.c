#include "report/limits.h"

#define MIB (UINT64_C(1) << 20)

/* Wireshark's buffers, and the offsets that libelem keeps in tables, hold sizes below 2 GiB. */
const limit_info limit_table[LIMIT_COUNT] = {
    [ELEM_OPTION_MAX_DEPTH] = {"max-depth", "max_depth", "Deepest nesting", "levels", 128, 1,
                               10000},
    [ELEM_OPTION_MAX_SIZE] = {"max-size", "max_size", "Largest bag, payload or expansion", "octets",
                              256 * MIB, 1, 2047 * MIB},
    [ELEM_OPTION_MAX_STATE] = {"max-state", "max_state", "All reassembly state", "octets",
                               512 * MIB, 1024, UINT64_MAX / 2},
};
