/*
 * For --report: the mails that come from files and not from a capture. Their records are held to
 * the end, since a notification about one may stand in any file, before it or after.
 */
#ifndef IMPDUMP_REPORT_SAVED_MAILS_H
#define IMPDUMP_REPORT_SAVED_MAILS_H

#include "impdump/report/record.h"
#include "report/report.h"

typedef struct saved_mails saved_mails;

/* Selects the fields that it needs. */
saved_mails *saved_mails_new(elem_decoder *decoder);

/* Give it the events of such a mail, and then its record. */
void saved_mails_note(saved_mails *self, const elem_event *event);
void saved_mails_add(saved_mails *self, json_t *record);

/* Hands each record to `take`, with any bounces, and frees it all.
 */
void saved_mails_finish(saved_mails *self, void (*take)(void *context, json_t *record),
                        void *context);

#endif
