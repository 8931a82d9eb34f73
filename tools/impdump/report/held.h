/* Records of --report that wait for something, each under a number. They are kept on a shelf. */
#ifndef IMPDUMP_REPORT_HELD_H
#define IMPDUMP_REPORT_HELD_H

#include "report/report.h"

#include <jansson.h>

typedef struct held_records held_records;

held_records *held_new(const elem_decoder *decoder);
void held_free(held_records *self);

/* The numbers should be dense, since each below the highest takes 8 octets. */
void held_put(held_records *self, guint number, json_t *record);

/* Sets the members of that record in `record`, and holds it no longer. There need not be one. */
void held_take(held_records *self, guint number, json_t *record);

#endif
