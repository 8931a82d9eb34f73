/* --report -T html: one file, which needs no network and no server. */
#ifndef IMPDUMP_PAGE_PAGE_H
#define IMPDUMP_PAGE_PAGE_H

#include "impdump/print/printer.h"
#include "impdump/report/record.h"

typedef struct page page;

page *page_new(bool only_failed);

/* Give it every event that the filter chose. It takes the diagnostics, and the inputs' names. */
void page_note(page *self, const scene *at, const elem_event *event);
void page_complain(page *self, const char *input, const char *what);

/* Takes a record with its "type". That of the totals comes last, and prints and frees the page. */
void page_add(page *self, const json_t *record);

#endif
