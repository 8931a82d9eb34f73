/* The MPM's lines on standard error. A reader that stalls does not stall the mail. */
#ifndef IMPGEN_SERVE_LOG_H
#define IMPGEN_SERVE_LOG_H

#include "impgen/serve/worker.h"

typedef struct logger {
    worker writer;
    size_t omitted; /* while too many lines were waiting; a later line says how many */
} logger;

/* As cli_say. Only the main loop may call it. */
__attribute__((format(printf, 2, 3))) void log_say(logger *self, const char *format, ...);

#endif
