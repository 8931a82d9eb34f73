/* Saying what was wrong with a capture itself, so that nobody blames the network for it. */
#ifndef IMPDUMP_CAPTURE_NOTES_H
#define IMPDUMP_CAPTURE_NOTES_H

#include "lib/capture/traffic_state.h"

typedef struct capture_outcome {
    const char *input;
    const capture_notes *notes;
    uint32_t frames;
    uint64_t unmatched_acks;
    bool found_any;
    bool strict;
} capture_outcome;

/* Writes to standard error, and returns the exit status that it calls for. */
int capture_notes_tell(const capture_outcome *read);

#endif
