/* Counts by name. */
#ifndef IMPFUZZ_TALLY_H
#define IMPFUZZ_TALLY_H

#include <glib.h>

/* For g_array_unref. */
GArray *tally_new(void);

void tally_add(GArray *counts, const char *name);

/* Says "TITLE status 1: 59, status 0: 41", the commonest first; or nothing if it is empty. */
void tally_say(GArray *counts, const char *title);

#endif
