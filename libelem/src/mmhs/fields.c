#include "mmhs/fields.h"

const elem_value_name mmhs_precedences[] = {
    {PRECEDENCE_DEFERRED, "Deferred"},
    {PRECEDENCE_ROUTINE, "Routine"},
    {PRECEDENCE_PRIORITY, "Priority"},
    {PRECEDENCE_IMMEDIATE, "Immediate"},
    {PRECEDENCE_FLASH, "Flash"},
    {PRECEDENCE_OVERRIDE, "Override"},
    {0, NULL},
};

const elem_value_name mmhs_types[] = {
    {0, "Exercise"}, {1, "Operation"}, {2, "Project"}, {3, "Drill"}, {0, NULL},
};

VOCABULARY_DEFINE(MMHS_FIELDS, mmhs_vocabulary);
