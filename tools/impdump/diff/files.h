/* --diff: two files in, their differences out. */
#ifndef IMPDUMP_DIFF_FILES_H
#define IMPDUMP_DIFF_FILES_H

#include <elem/decode.h>

/*
 * Compares two files of bags, or X.400 with a gateway's mail, under the decoder's limits and with
 * its tables; "-" is standard input. Returns diff's exit status: 0 if they mean the same, 1 if they
 * do not, and 2 if either could not be read whole.
 */
int diff_files(elem_decoder *decoder, const char *a, const char *b);

#endif
