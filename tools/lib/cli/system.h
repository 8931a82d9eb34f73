/* What differs between systems. cmake/system.cmake finds out what this one has. */
#ifndef LIB_CLI_SYSTEM_H
#define LIB_CLI_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

/* Asks the allocator to keep this much of what is freed, and not give it back to the kernel. */
void system_keep_freed_memory(int size);

/*
 * A FILE that reads from a function, for a library that takes nothing else. On some systems the
 * FILE ends early. So mark it before each record, and if reading that fails, refill and try again.
 */
typedef struct system_stream system_stream;

/* Returns how many octets it gave, which is 0 only at the end. */
typedef size_t system_source(void *context, char *to, size_t room);

/* Exits if it cannot. The caller closes `*file`, and then gives the stream to g_free. */
system_stream *system_stream_open(system_source *source, void *context, FILE **file);
void system_stream_mark(system_stream *stream);

/* If the FILE has ended and the source has not, adds to it, goes back to the mark, and is true. */
bool system_stream_refill(system_stream *stream);

/* "SEGV" for SIGSEGV, or NULL. */
const char *system_signal_name(int number);

/* Where the system can, this process is killed when its parent ends. */
void system_end_with_parent(void);

/* Where the system can, descendants that lose their parents become children of this process. */
void system_adopt_orphans(void);

/* A descriptor that is readable once the process has ended, or -1. */
int system_watch_exit(pid_t pid);

/* A descriptor that is readable once a file in the folder was read, or -1. */
int system_watch_reading(const char *folder, bool counts_opening);

/* Like pipe(), but exec closes both ends, and reading never blocks. False, with errno, if not. */
bool system_pipe(int ends[2]);

/* The same, but of a file without a name, so that writing never blocks either. */
bool system_log(int ends[2]);

/* Where the system can, frees the room that the start of such a file takes. */
void system_log_discard(int fd, off_t size);

/* Where the system can, this process stops for its parent at each signal. */
void system_trace_me(void);

/* Of a child that has stopped so: the address at fault, and going on with a signal or with 0. */
bool system_fault_address(pid_t pid, uintptr_t *address);
void system_resume(pid_t pid, int signal_number);

#endif
