/* The catalogue of edge cases. Their notation is in cases/, which is compiled in. */
#ifndef LIB_CATALOGUE_CATALOGUE_H
#define LIB_CATALOGUE_CATALOGUE_H

#include "lib/notation/build_result.h"

typedef struct catalogue_case {
    elem_octets name;
    elem_octets purpose;
    elem_octets layer;       /* see layers.h */
    elem_octets section;     /* the rule that it keeps or breaks; it may be empty */
    elem_octets raises;      /* the names of diagnostics, with spaces between them */
    elem_octets in_capture;  /* those that it raises as well when it is sent */
    elem_octets file_only;   /* those that it does not raise then, since a feed has no batches */
    bool large;              /* it takes much time or memory */
    elem_octets definitions; /* what stands before the first case of its file */
    elem_octets notation;
} catalogue_case;

/* An array of catalogue_case. */
GArray *catalogue_list(void);

typedef enum case_verdict {
    CASE_VALID,
    CASE_WARNING,
    CASE_PAST_LIMITS, /* its only errors are that it exceeds elem's limits */
    CASE_INVALID
} case_verdict;

/* What a diagnostic makes of an input. The greatest of them is the input's verdict. */
case_verdict verdict_of_diagnostic(const elem_field *diagnostic);

case_verdict catalogue_verdict(const catalogue_case *entry);

/* The fields that a list of names such as `raises` stands for. */
GPtrArray *catalogue_diagnostics(elem_octets names);

/* The whole text of a case, with the definitions that it may use. */
GString *catalogue_notation(const catalogue_case *entry);

build_result catalogue_build(const catalogue_case *entry);

/* The case as one file, for buffer_free. */
GString *catalogue_file(const catalogue_case *entry);

#endif
