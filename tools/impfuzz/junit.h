/* Results as JUnit's XML, which CI systems show. */
#ifndef IMPFUZZ_JUNIT_H
#define IMPFUZZ_JUNIT_H

#include "base/octets.h"

typedef enum junit_result {
    JUNIT_PASSED,
    JUNIT_FAILED,
    JUNIT_ERROR, /* the test could not be made */
    JUNIT_RESULTS
} junit_result;

typedef struct junit {
    const char *path; /* NULL if no file is wanted */
    GString *cases;
    unsigned counts[JUNIT_RESULTS];
    gint64 start;
} junit;

/* Until junit_close, the file holds an error, so that no older result is taken for this one. */
junit junit_open(const char *path);

/* `message` is not used for a test that passed. */
void junit_add(junit *report, const char *group, const char *name, junit_result result,
               const char *message, elem_octets details);

void junit_close(junit *report);

#endif
