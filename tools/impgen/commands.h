/* impgen's commands. */
#ifndef IMPGEN_COMMANDS_H
#define IMPGEN_COMMANDS_H

int build_command(int argc, char **argv);
int case_command(int argc, char **argv);
int random_command(int argc, char **argv);
int mule_command(int argc, char **argv);
int x400_command(int argc, char **argv);
int address_command(int argc, char **argv);
int news_command(int argc, char **argv);
int relay_command(int argc, char **argv);
int simulate_command(int argc, char **argv);
int serve_command(int argc, char **argv);
int send_command(int argc, char **argv);
int receive_command(int argc, char **argv);

#endif
