/* Reading one input into a session: finding out its kind, and taking the way in that suits it. */
#ifndef IMPDUMP_READING_H
#define IMPDUMP_READING_H

#include "impdump/session.h"

enum {
    MAX_PRINTERS = 3
};

struct session {
    const session_settings *settings;
    elem_decoder *decoder;
    elem_tracker *tracker;
    traffic seen;
    scene at;
    printer *printers[MAX_PRINTERS];
    size_t printer_count;
    bool first_pass; /* this pass only gathers hindsight */
    size_t capture_count;
    const char *capture_name; /* of the latest */
    bool found_in_capture;
    int status;
};

static inline void raise_status(session *run, int status)
{
    run->status = MAX(run->status, status);
}

static inline void note_capture(session *run)
{
    run->capture_count++;
    run->capture_name = run->at.input;
}

/* Says what is wrong with the input, once, and sets the exit status. */
void complain(session *run, int status, const char *what);

/* Tells the printers that a finding or a whole input has been reported. */
void end_unit(session *run);

void read_file(session *run, const char *path);

#endif
