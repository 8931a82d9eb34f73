/* The preferences under `elem`. Each takes what impdump's flag of that name takes. */
#ifndef PLUGIN_PREFERENCES_H
#define PLUGIN_PREFERENCES_H

#include <elem/decode.h>

void preferences_register(int protocol);

/* A value that is wrong has been reported, and leaves the default. */
void preferences_apply(elem_decoder *decoder);

#endif
