#include "mule/fields.h"

#include "mule/cdt.h"

const elem_value_name mule_algorithm_names[] = {{ALGORITHM_ZLIB, "zlib"}, {0, NULL}};

const elem_value_name mule_content_type_names[] = {
    {0, "unidentified"}, {1, "external"}, {CONTENT_P1, "X.400 P1"},
    {3, "X.400 P3"},     {4, "X.400 P7"}, {CONTENT_MULE, "MULE"},
    {0, NULL},
};

VOCABULARY_DEFINE(MULE_FIELDS, mule_vocabulary);
