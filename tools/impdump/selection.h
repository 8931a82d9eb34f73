/*
 * Which messages a filter chooses. Each unit is reported twice: on trial, with only the filter's
 * fields, and then for the printers. A message is tested together with what its unit has outside
 * any message, such as its bag's number or its PDU's priority. A unit without one is tested alone.
 */
#ifndef IMPDUMP_SELECTION_H
#define IMPDUMP_SELECTION_H

#include "impdump/filter/filter.h"

typedef struct selection selection;

/* What a trial has found. */
typedef struct trial {
    GString *context; /* the evidence from outside any message */
    GArray *messages;
    GStringChunk *evidence; /* of the messages; many have the same */
    uint32_t errors;        /* outside any message */
    topic about;
    bool is_pdu;
    bool is_event;
    bool is_chosen; /* any of it; selection_judge sets this */
} trial;

void trial_init(trial *self);
void trial_clear(trial *self);

/*
 * Takes the filter. Call it before the printers select their fields. `is_live` says that no second
 * pass can be had, so that a later record or an event may match where its mail did not.
 */
selection *selection_new(elem_decoder *decoder, filter *wanted, bool is_live);

/* Frees it, says what the user should know of what was left out, and returns the exit status. */
int selection_finish(selection *self, bool writes_capture);

/* Between these two, give the decoder's events to selection_note. */
void selection_begin_trial(selection *self, trial *record, const scene *at);
void selection_note(selection *self, const scene *at, const elem_event *event);
void selection_end_trial(selection *self);

/* Decides on a unit. `pdu` is the one that completed its message and shares its fate, or NULL. */
void selection_judge(selection *self, trial *unit, trial *pdu);

/* Begins the report of a judged unit. Then each event, in order, is asked about. */
void selection_replay(selection *self, const trial *unit);
bool selection_admits(selection *self, const elem_event *event);

/* Whether an event about that unit's transfer was left out, and so has told nothing. */
bool selection_hid_event(const selection *self);

#endif
