/* What every command does alike: options, messages, exit status and interruption. */
#ifndef LIB_CLI_CLI_H
#define LIB_CLI_CLI_H

#include "lib/cli/exit_status.h"
#include "report/report.h"

/* Call first. */
void cli_start(const char *program);

/* Writes "program: message" to standard error. File names and the like are escaped on the way. */
__attribute__((format(printf, 1, 2))) void cli_say(const char *format, ...);

/* The same, and exits with EXIT_TROUBLE. */
__attribute__((format(printf, 1, 2), noreturn)) void cli_fail(const char *format, ...);

/* The same, and exits with EXIT_FAULTY_INPUT. */
__attribute__((format(printf, 1, 2), noreturn)) void cli_refuse(const char *format, ...);

/* As cli_fail, with a pointer to --help. */
__attribute__((format(printf, 1, 2), noreturn)) void cli_misuse(const char *format, ...);

/* Exits from the middle of the work, once the reason has been said. */
__attribute__((noreturn)) void cli_give_up(int status);

typedef struct cli_syntax {
    const char *operands; /* as in the usage line */
    const char *summary;
    const char *examples;
    const GOptionEntry *options;
    const GOptionEntry *more_options[5]; /* that it shares with other commands, or NULL */
    bool has_limits;
} cli_syntax;

/* Takes the options out of the arguments. It handles --help and --version, and exits on misuse. */
void cli_parse(const cli_syntax *syntax, int *argc, char ***argv);

typedef struct cli_command {
    const char *name;
    const char *summary;
    int (*run)(int argc, char **argv); /* argv[0] is the command's name */
} cli_command;

/* Runs the one of `commands`, which a NULL name ends, that the first argument names. */
int cli_dispatch(const cli_syntax *syntax, const cli_command *commands, int argc, char **argv);

/* The value of a limit, from the command line or by default. */
uint64_t cli_limit(elem_option limit);

/* Gives a decoder the limits from the command line. */
void cli_apply_limits(elem_decoder *decoder);

/* The value of `option`, which may end in k, M or G for powers of 1024. Exits if it is not in
 * range. */
uint64_t cli_number(const char *option, const char *text, uint64_t least, uint64_t most);

/* The same, or `usual` if the option was not given, so that `text` is NULL. */
static inline uint64_t cli_number_or(uint64_t usual, const char *option, const char *text,
                                     uint64_t least, uint64_t most)
{
    return text != NULL ? cli_number(option, text, least, most) : usual;
}

/* The index of the value of `option` among `choices`, which NULL ends. Exits if it is none. */
int cli_choice(const char *option, const char *text, const char *const *choices);

/* From now on the first SIGINT or SIGTERM only interrupts system calls, and sets the flag. */
void cli_catch_interrupt(void);
bool cli_interrupted(void);

/* Clears the flag, and lets the signals end the program again. */
void cli_forget_interrupt(void);

#endif
