/* Text from the wire as a JSON string. */
#ifndef LIB_CLI_JSON_TEXT_H
#define LIB_CLI_JSON_TEXT_H

#include "base/text.h"

#include <jansson.h>

static inline json_t *json_of_text(elem_octets text)
{
    GString *valid = g_string_new(NULL);

    text_escape(valid, text, TEXT_VALUE);

    json_t *value = json_string(valid->str);

    buffer_free(valid);
    return value;
}

#endif
