/* What Linux's /proc says about other processes. */
#ifndef IMPFUZZ_PROCESS_H
#define IMPFUZZ_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

/* Of a process and its descendants. A cap on the address space would stop any sanitizer. */
uint64_t process_resident_size(pid_t pid);

/* Kills and reaps every descendant of this process. */
void process_kill_children(void);

/* Where a stopped process is: "stack overflow", or "in program+0x1234"; for g_free, or NULL. */
char *process_fault_site(pid_t pid, uintptr_t fault_address);

#endif
