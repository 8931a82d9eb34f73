/* Giving a decoder the seeds as they are, to see that it runs and can accept anything at all. */
#ifndef IMPFUZZ_DRY_RUN_H
#define IMPFUZZ_DRY_RUN_H

#include "impfuzz/campaign.h"

typedef enum dry_verdict {
    DRY_PASSED,
    DRY_UNPROVEN, /* it accepted no seed, and libelem accepts none either */
    DRY_STOPPED
} dry_verdict;

dry_verdict dry_run(campaign *c, size_t slots);

#endif
