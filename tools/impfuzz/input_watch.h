/* Seeing whether the command under test reads the inputs that it is given. */
#ifndef IMPFUZZ_INPUT_WATCH_H
#define IMPFUZZ_INPUT_WATCH_H

#include "impfuzz/subject.h"

typedef struct input_watch {
    int fd; /* -1 where the system cannot watch */
} input_watch;

input_watch input_watch_begin(const subject *program);

/* Ends the watch. A command that maps its standard input into memory leaves no trace. */
bool input_watch_saw_nothing(input_watch *watch);

#endif
