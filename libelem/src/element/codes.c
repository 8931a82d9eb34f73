#include "element/codes.h"

const elem_value_name code_names[] = {
    {ELEM_NOP, "NOP"},           {ELEM_PAD, "PAD"},
    {ELEM_BOOLEAN, "BOOLEAN"},   {ELEM_INDEX, "INDEX"},
    {ELEM_INTEGER, "INTEGER"},   {ELEM_EPI, "EPI"},
    {ELEM_BITSTR, "BITSTR"},     {ELEM_NAME, "NAME"},
    {ELEM_TEXT, "TEXT"},         {ELEM_LIST, "LIST"},
    {ELEM_PROPLIST, "PROPLIST"}, {ELEM_ENDLIST, "ENDLIST"},
    {ELEM_S_TAG, "S-TAG"},       {ELEM_S_REF, "S-REF"},
    {ELEM_ENCRYPT, "ENCRYPT"},   {0, NULL},
};
