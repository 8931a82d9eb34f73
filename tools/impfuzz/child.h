/* Running the program under test once, in a process group of its own and under limits. */
#ifndef IMPFUZZ_CHILD_H
#define IMPFUZZ_CHILD_H

#include "base/octets.h"

#include <sys/types.h>

/* --timeout, --memory and --compare. */
extern const GOptionEntry child_options[];

typedef struct subject {
    char **command; /* NULL ends it; empty for libelem itself */
    bool compare;
    uint64_t timeout; /* microseconds */
    uint64_t memory;  /* resident octets */
    char *folder;     /* for the inputs */
} subject;

/* Splits the arguments at "--", before they are parsed. */
char **subject_split(int *argc, char **argv);

/* Exits if the command cannot be found. */
subject subject_new(char **command);

/* Ends whatever the runs have left behind, and removes the inputs. */
void subject_clear(subject *program);

typedef enum ending {
    ENDED_BY_ITSELF,
    ENDED_BY_TIMEOUT,
    ENDED_BY_MEMORY
} ending;

typedef struct child {
    pid_t pid;   /* 0 while none runs */
    int output;  /* a pipe from its standard output and error */
    int exit_fd; /* readable once it has ended, or -1 */
    gint64 deadline;
    gint64 next_weighing;
    GString *text; /* the start and the end of its output */
    int status;
    ending end;
} child;

/* For libelem itself: work to do in the new process, in place of one input. */
typedef void child_work(const void *context);

/* `slot` tells apart the children that run at one time. `work` may be NULL. */
void child_start(child *run, const subject *program, size_t slot, elem_octets data,
                 child_work *work, const void *context);

/* Waits until one of them ends, and returns its index; or `count` after a while, or on a signal. */
size_t child_wait(child *runs, size_t count, const subject *program);

/* Kills it, if it runs, and frees its output. */
void child_clear(child *run);

/* Runs an input again under ptrace, and says where it got the signal; for g_free, or NULL. */
char *child_locate(const subject *program, elem_octets data, int signal_number);

#endif
