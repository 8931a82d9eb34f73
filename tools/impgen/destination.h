/* Where impgen's results go: -o for octets, or -w for a capture, with the flags of its link. */
#ifndef IMPGEN_DESTINATION_H
#define IMPGEN_DESTINATION_H

#include "lib/notation/build_result.h"
#include "lib/transmit/transmitter.h"

/* A command that can write a capture takes both. One that sends takes the first. */
extern const GOptionEntry sending_options[];
extern const GOptionEntry destination_options[];

/* Settings with what the flags change in them. */
link_settings destination_link(const link_settings *usual);

/* Whether -w was given. */
bool destination_is_capture(void);

/* Whether -o or -w was. */
bool destination_is_named(void);

uint64_t destination_seed(void);

/* Checks the flags, and opens the output. Exits if that is a terminal. */
void destination_open(void);

/* Writes a bag, a stream of them, CompressedData, a MULE payload, X.400, or news. */
void destination_put(elem_octets data);

/* Writes a result. If it is datagrams, it becomes a capture with -o too. */
void destination_put_result(const build_result *built);

void destination_close(void);

#endif
