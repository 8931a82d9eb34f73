#include "element/codes.h"

const code_layout code_layouts[CODE_COUNT] = {
    [ELEM_NOP] = {0, 0},    [ELEM_PAD] = {3, 0},      [ELEM_BOOLEAN] = {0, 1},
    [ELEM_INDEX] = {0, 2},  [ELEM_INTEGER] = {0, 4},  [ELEM_EPI] = {3, 0},
    [ELEM_BITSTR] = {3, 0}, [ELEM_NAME] = {1, 0},     [ELEM_TEXT] = {3, 0},
    [ELEM_LIST] = {3, 2},   [ELEM_PROPLIST] = {3, 1}, [ELEM_ENDLIST] = {0, 0},
    [ELEM_S_TAG] = {0, 2},  [ELEM_S_REF] = {0, 2},    [ELEM_ENCRYPT] = {3, 0},
};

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
