/* impfuzz's commands. */
#ifndef IMPFUZZ_COMMANDS_H
#define IMPFUZZ_COMMANDS_H

int mutate_command(int argc, char **argv);
int run_command(int argc, char **argv);
int minimize_command(int argc, char **argv);
int replay_command(int argc, char **argv);
int conform_command(int argc, char **argv);

#endif
