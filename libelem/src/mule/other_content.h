/* Content that is neither a mail nor X.400. It is shown as text if it is text, and else as octets.
 */
#ifndef MULE_OTHER_CONTENT_H
#define MULE_OTHER_CONTENT_H

#include "report/report.h"

void other_content_append_summary(GString *out, elem_octets content, bool is_whole);

/* The content must be the current source. */
void other_content_show(elem_decoder *out, elem_octets content, bool is_whole);

#endif
