/* A line of progress, shown if the work is long and standard error is a terminal. */
#ifndef LIB_CLI_PROGRESS_H
#define LIB_CLI_PROGRESS_H

/* Call first. */
void progress_start(void);

/* It is cheap, so call it often. */
__attribute__((format(printf, 1, 2))) void progress_show(const char *format, ...);
void progress_clear(void);

/* Clears that line if what is about to be written to `fd` would run into it. */
void progress_yield(int fd);

#endif
