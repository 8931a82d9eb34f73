/*
 * What each field and diagnostic means, from the text files in names/, and what the protocols' own
 * words mean, from terms.txt. An entry in them is:
 *
 *     name, another name
 *         Its sentences, on lines that are indented.
 *         Values: any that no decoder has in a table
 */
#ifndef IMPDUMP_EXPLAIN_EXPLANATION_H
#define IMPDUMP_EXPLAIN_EXPLANATION_H

#include "base/octets.h"

typedef struct explanation {
    elem_octets names;
    GString *text; /* on one line */
    elem_octets values;
} explanation;

/* Its text is empty if the name has no entry. */
explanation explanation_find(const char *name);
void explanation_clear(explanation *entry);

/* Appends a heading, and a line for each term that the text uses; or nothing. */
void explanation_append_terms(GString *out, const explanation *entry);

#endif
