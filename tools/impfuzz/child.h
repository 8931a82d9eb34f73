/* Running the program under test, in a process group of its own and under limits. */
#ifndef IMPFUZZ_CHILD_H
#define IMPFUZZ_CHILD_H

#include "impfuzz/subject.h"

#include <sys/types.h>

enum {
    LONG_RUN_FACTOR = 10
};

typedef enum ending {
    ENDED_BY_ITSELF,
    ENDED_BY_TIMEOUT,
    ENDED_BY_MEMORY
} ending;

typedef struct child_stream {
    int fd;
    GString *text;
    size_t kept; /* at each end, if there is too much */
} child_stream;

typedef struct child {
    pid_t pid; /* 0 while none runs */
    child_stream output;
    child_stream errors; /* a server's has its standard output too */
    int exit_fd;         /* readable once it has ended, or -1 */
    gint64 deadline;
    gint64 next_weighing; /* when its memory is measured again */
    int status;
    ending end;
    bool is_server;
    bool is_cut; /* the middle of a stream was dropped */
} child;

typedef struct child_task {
    size_t slot; /* tells apart the children that run at one time */
    elem_octets data;
    bool is_long; /* it gets LONG_RUN_FACTOR times the timeout */
    /* For libelem itself: what to do in the new process, in place of decoding `data`; or NULL. */
    void (*work)(const void *context);
    const void *context;
} child_task;

void child_start(child *run, const subject *program, const child_task *task);

/* Starts the command without an input or a timeout. Watch it with child_has_ended. */
void child_start_server(child *run, const subject *program);

/* Takes in its output, and enforces the limits. It does not wait. */
bool child_has_ended(child *run, const subject *program);

/* Waits until one of them ends, and returns its index; or `count` after a while, or on a signal. */
size_t child_wait(child *runs, size_t count, const subject *program);

/* Kills it, if it runs, and frees its output. */
void child_clear(child *run);

/* Whether it has ended with the status 0. */
bool child_accepted(const child *run);

/* The start and the end of its output and then of its errors, for buffer_free. */
GString *child_transcript(const child *run);

/* Writes the last lines of one to standard error, escaped. */
void transcript_show(const GString *transcript);

/* Runs an input again under ptrace, and says where it got the signal; for g_free, or NULL. */
char *child_locate(const subject *program, elem_octets data, int signal_number);

#endif
