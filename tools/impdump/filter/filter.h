/*
 * -Y: Wireshark's display filter language, without slices, functions and arithmetic.
 *
 * No value is kept. As fields go by, each test notes whether some value has passed it and whether
 * some has failed it. Those notes are the evidence, a string with a character for each test.
 */
#ifndef IMPDUMP_FILTER_FILTER_H
#define IMPDUMP_FILTER_FILTER_H

#include "impdump/print/printer.h"
#include "lib/cli/typed_text.h"

enum {
    FILTER_MAX_NESTING = 100 /* of parentheses and negations */
};

typedef struct filter filter;

/* NULL at a mistake. A filter that is only blanks accepts everything. */
filter *filter_parse(const char *text, mistake *found);
void filter_free(filter *self);

/* Selects the fields that it tests. */
void filter_select(const filter *self, elem_decoder *decoder);

/* The first of them that depends on later packets, or NULL. */
const elem_field *filter_later_field(const filter *self);

/* Makes `evidence` that of nothing at all. */
void filter_begin(const filter *self, GString *evidence);

/* Takes an ITEM, OPEN or CLOSE. */
void filter_note(filter *self, GString *evidence, const scene *at, const elem_event *event);
void filter_note_packet(filter *self, GString *evidence, const scene *at);

/* Adds `more` to `evidence`. */
void filter_join(GString *evidence, const GString *more);

/* The answer, by two pieces of evidence together. */
bool filter_accepts(const filter *self, const char *evidence, const char *more);

/* How often a regular expression was given up as too costly, and so taken not to match. */
uint64_t filter_undecided(const filter *self);

#endif
