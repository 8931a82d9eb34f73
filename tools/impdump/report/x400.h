/* For --report: what a gateway would make in X.400 of a mail's parameters and headings. */
#ifndef IMPDUMP_REPORT_X400_H
#define IMPDUMP_REPORT_X400_H

#include <elem/decode.h>

#include <jansson.h>

void report_x400_select(elem_decoder *decoder);

/* Adds to the array "in_x400" of a mail's record, if the event is such a parameter or heading. */
void report_x400_note(json_t *mail, const elem_event *event);

#endif
