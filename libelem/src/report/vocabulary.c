#include "report/vocabulary.h"

const char *elem_field_value_name(const elem_field *field, uint64_t value)
{
    for (const elem_value_name *row = field->names; row != NULL && row->name != NULL; row++) {
        if (row->value == value)
            return row->name;
    }
    return NULL;
}
