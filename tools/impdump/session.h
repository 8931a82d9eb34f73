/* One run of impdump: it reads the inputs, and passes what libelem finds to the printers. */
#ifndef IMPDUMP_SESSION_H
#define IMPDUMP_SESSION_H

#include "impdump/filter/filter.h"
#include "lib/capture/traffic.h"
#include "lib/cli/kinds.h"

typedef struct session_settings {
    int kind;           /* an elem_kind, KIND_CAPTURE or KIND_HEX; ELEM_KIND_UNKNOWN to find out */
    const char *filter; /* in BPF, or NULL */
    uint64_t most_packets;
    traffic_settings traffic;
    unsigned threads;
    bool strict;
    const char *hindsight_reason; /* why a pipe must be read to its end first, or NULL */
    bool input_as_notation;       /* print each input in the notation */
} session_settings;

typedef struct session session;

session *session_new(const session_settings *settings);

/* Set its options, and give it to the printers, before reading. */
elem_decoder *session_decoder(const session *run);

/* The session takes the display filter. Give it before the printers are made. */
void session_filter(session *run, filter *wanted, bool is_live);

/* The session takes the printer. */
void session_add_printer(session *run, printer *output);

/* Reads files as one input, so that a mail may span the files of a ring buffer. */
void session_read_files(session *run, char **paths, size_t count);
void session_read_interface(session *run, const char *interface);

/* Lets the printers finish, frees the session, and returns the exit status. */
int session_finish(session *run);

#endif
