/* Standard output, buffered. A closed pipe ends the program quietly, and any other failure loudly.
 */
#ifndef LIB_CLI_OUTPUT_H
#define LIB_CLI_OUTPUT_H

#include "base/octets.h"

enum {
    OUTPUT_BATCH = 1 << 16 /* output_pace does nothing with less */
};

/* Makes `fd` the place for results. `name` is for messages, and NULL for standard output. */
void output_send_to(int fd, const char *name);

/* Says that the results are for people, so that a terminal gets long lines broken between words. */
void output_wrap(void);

/* Append results to this. */
GString *output_buffer(void);

void output_flush(void);

/* Flushes if enough has gathered. Call it now and then. */
void output_pace(void);

/* Writes to standard error, after what is waiting for standard output. */
void output_aside(const GString *text);

/* What a worker thread has printed, which must wait for its turn. It begins as zeros. */
typedef struct held_output {
    GString *text;
    bool is_spoilt; /* it grew too large to hold, or some of it was for standard error */
} held_output;

/* What this thread prints goes to `held` from now on, until that is NULL. */
void output_hold(held_output *held);

/* Prints what is held, and empties it. False if it is spoilt, and has to be printed anew. */
bool output_release(held_output *held);

/* Writes all of `data`. False, with errno set, if it cannot. */
bool write_all(int fd, elem_octets data);

#endif
