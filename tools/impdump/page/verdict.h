/* The top of the page: the answer in a sentence, what stands out, and what puts it in doubt. */
#ifndef IMPDUMP_PAGE_VERDICT_H
#define IMPDUMP_PAGE_VERDICT_H

#include "impdump/report/record.h"

/* What the totals do not have. */
typedef struct page_facts {
    uint64_t transactions_failed; /* or unanswered */
    uint64_t errors;
    GString *complaints; /* about the input, a line each */
    bool only_failed;
} page_facts;

/* The sentence, as plain text. */
void verdict_append_headline(GString *out, const json_t *totals, const page_facts *facts);

/* All the rest, as HTML. */
void verdict_append_details(GString *out, const json_t *totals, const page_facts *facts);

#endif
