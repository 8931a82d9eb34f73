/* The entry point of a fuzz target, as libFuzzer and AFL++ call it. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include "impfuzz/mutate/exercise.h"
#include "lib/capture/feed.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
