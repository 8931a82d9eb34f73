/* The entry point of a fuzz target, as libFuzzer and AFL++ call it. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include "impfuzz/mutate/exercise.h"
#include "lib/capture/feed.h"

#include <elem/track.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What a target's tracker does with each finding. */
static inline void report_at_once(elem_finding *finding, const elem_packet *packet, bool late,
                                  void *context)
{
    (void)packet;
    (void)late;
    (void)context;
    elem_finding_report(finding, NO_OCTETS);
    elem_finding_free(finding);
}

#endif
