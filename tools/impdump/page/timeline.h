/*
 * The page's picture of a capture, in SVG: a lane for all mails, and one for each receiver. Nothing
 * in it is told by colour alone.
 */
#ifndef IMPDUMP_PAGE_TIMELINE_H
#define IMPDUMP_PAGE_TIMELINE_H

#include "impdump/page/lanes.h"

/* Prints it as a section, unless there are no sendings. */
void timeline_print(const GArray *sendings, const json_t *totals);

#endif
