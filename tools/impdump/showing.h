/* From what libelem finds to the printers, by way of the filter if there is one. */
#ifndef IMPDUMP_SHOWING_H
#define IMPDUMP_SHOWING_H

#include "impdump/selection.h"

enum {
    MAX_PRINTERS = 4
};

/* Something that can be reported, as often as need be: a finding, or else a whole input. */
typedef struct unit {
    elem_finding *finding;
    elem_kind kind;
    elem_octets data; /* the input, or what was fed */
    elem_packet packet;
    endpoints ends;
    const char *input; /* that has the packet, if it is not the present one */
    bool late;
} unit;

/* A unit that has had its trial. */
typedef struct tried_unit {
    unit shown;
    trial result;
    GArray *frames; /* that it came in */
} tried_unit;

typedef struct showing {
    elem_decoder *decoder;
    scene at;
    printer *printers[MAX_PRINTERS];
    size_t printer_count;
    elem_severity failing; /* the least that makes the input faulty */
    bool has_fault;
    /* The rest is used only with a selection. */
    selection *choice;
    provenance *origins; /* or NULL */
    bool on_trial;
    bool shows_all; /* some printer wants what was not chosen too */
    tried_unit present;
    tried_unit pdu;    /* waits, while it has a finding, for a message that it may have completed */
    GString *datagram; /* of that */
} showing;

/* Makes a decoder with no field selected. `self` must stay where it is. */
void showing_init(showing *self, bool strict);

/* Takes the filter. Call it before the printers are made. */
void showing_filter(showing *self, filter *wanted, bool is_live);

/* Takes the printer. */
void showing_add_printer(showing *self, printer *output);

/* Whether each unit is shown without regard to the others, so that copies may share the work. */
bool showing_can_be_copied(const showing *self);

/* Call it between units. The copy has a decoder and printers of its own, and must stay where it is.
 */
void showing_copy(showing *copy, const showing *self);
void showing_clear_copy(showing *copy);

/* Shows a unit, whatever the filter says. */
void showing_print(showing *self, const unit *found);

/* Shows a unit, and frees its finding. */
void showing_take(showing *self, const unit *found);

/* Says that nothing more will come of the latest packet. */
void showing_end_packet(showing *self);

/* Lets the printers finish, and returns the exit status. The decoder is left to the caller. */
int showing_finish(showing *self, const capture_notes *notes);

#endif
