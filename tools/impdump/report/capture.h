/* For --report: what the totals say of the capture itself, and of what stands beside the mails. */
#ifndef IMPDUMP_REPORT_CAPTURE_H
#define IMPDUMP_REPORT_CAPTURE_H

#include "impdump/report/record.h"
#include "lib/capture/traffic_state.h"

/* Adds `capture_duplicates` and `passed_over`, if there are transfers or anything to say. */
void report_add_capture_notes(json_t *totals, const capture_notes *notes);

/* The transfers by the Message-ID of their mails, as an array for these two. */
GArray *report_names_new(void);
void report_names_add(GArray *names, elem_octets message_id, uint32_t index);

/* Gives each of the totals' `smtp_mails` the `transfers` that have the same Message-ID. */
void report_link_smtp(json_t *totals, GArray *names);

/* Appends those, the Acks without a message, and the notes, in words. */
void tell_beside_mails(GString *out, const json_t *totals);
void tell_capture_notes(GString *out, const json_t *totals);

#endif
