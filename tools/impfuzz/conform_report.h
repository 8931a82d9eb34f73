/* What impfuzz conform prints and saves. */
#ifndef IMPFUZZ_CONFORM_REPORT_H
#define IMPFUZZ_CONFORM_REPORT_H

#include "impfuzz/junit.h"
#include "lib/catalogue/catalogue.h"

typedef struct case_result {
    const catalogue_case *entry;
    case_verdict verdict;
    bool accepted;
    bool value_compared;
    char *miss; /* what went wrong, or NULL. The rest is kept only for a miss. */
    GString *file;
    GString *transcript;
    GString *value; /* the right one, if that is what it missed */
} case_result;

typedef struct conform_settings {
    const char *folder; /* for the missed cases; NULL for a temporary one */
    bool compares_values;
    guint catalogue_size;
} conform_settings;

/* Takes an array of case_result, and returns whether none is a miss. */
bool conform_report(const GArray *results, const conform_settings *settings, junit *report);

#endif
