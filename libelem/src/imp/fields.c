#include "imp/fields.h"

#include "element/codes.h"

/* RFC 759 section 3.6. */
const elem_value_name imp_error_classes[] = {
    {0, "success"},
    {1, "address changed"},
    {2, "resources unavailable"},
    {3, "user error"},
    {4, "recoverable MPM error"},
    {5, "permanent MPM error"},
    {6, "aborted as requested"},
    {0, NULL},
};

VOCABULARY_DEFINE(IMP_FIELDS, imp_vocabulary);
