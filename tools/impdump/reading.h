/* Reading one input into a session: finding out its kind, and taking the way in that suits it. */
#ifndef IMPDUMP_READING_H
#define IMPDUMP_READING_H

#include "impdump/fan_out.h"
#include "impdump/session.h"
#include "lib/cli/input.h"

#include <limits.h>

typedef struct capture_start {
    const char *name;
    uint32_t frames_before; /* frames are numbered across the files */
} capture_start;

struct session {
    const session_settings *settings;
    elem_decoder *decoder;
    elem_tracker *tracker;
    traffic seen;
    showing shown;
    fan_out *helpers; /* that stand in for it while a file is read, or NULL */
    input *capture;   /* that is being read, or NULL */
    uint64_t packets; /* that count against the settings' `most_packets` */
    bool first_pass;  /* this pass only gathers hindsight */
    GArray *captures; /* of capture_start, for those begun in this pass */
    bool found_in_capture;
    /* Printers know a new input by the address of its name, so these are used in turn. */
    char names_in_folder[2][PATH_MAX];
    int status;
};

static inline void raise_status(session *run, int status)
{
    run->status = MAX(run->status, status);
}

/* Call it before the first packet of a capture. */
static inline void note_capture(session *run)
{
    capture_start added = {g_intern_string(run->shown.at.input), run->seen.packet.frame};

    g_array_append_val(run->captures, added);
}

/* Says what is wrong with the input, once, and sets the exit status. */
void complain(session *run, int status, const char *what);

static inline bool has_enough_packets(const session *run)
{
    return run->packets >= run->settings->most_packets;
}

/* A packet_handler, whose context is the session. */
void take_packet(const captured *packet, void *context);

/* `path` may also name a folder. */
void read_file(session *run, const char *path);

#endif
