/* A campaign against a command that reads one input and ends, or against libelem. */
#ifndef IMPFUZZ_DECODER_RUNS_H
#define IMPFUZZ_DECODER_RUNS_H

#include "impfuzz/campaign.h"

void decoder_runs(campaign *c, size_t slots);

#endif
