/* Text from the wire as a JSON string. */
#ifndef LIB_CLI_JSON_TEXT_H
#define LIB_CLI_JSON_TEXT_H

#include "base/text.h"

#include <jansson.h>

static inline json_t *json_of_text(elem_octets text)
{
    if (text.size > 0 && text_is_ascii(text) && octets_find(text, 0, 0) == text.size)
        return json_stringn_nocheck((const char *)text.data, text.size);

    GString *valid = g_string_new(NULL);

    text_escape(valid, text, TEXT_VALUE);

    json_t *value = json_string(valid->str);

    buffer_free(valid);
    return value;
}

#endif
