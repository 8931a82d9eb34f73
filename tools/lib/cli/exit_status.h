/* The exit statuses of all commands. */
#ifndef LIB_CLI_EXIT_STATUS_H
#define LIB_CLI_EXIT_STATUS_H

enum {
    EXIT_DONE = 0,
    EXIT_FAULTY_INPUT = 1,
    EXIT_TROUBLE = 2 /* wrong usage, or a failure to read or write */
};

#endif
