/* The records of --report, told in words. */
#ifndef IMPDUMP_REPORT_TEXT_H
#define IMPDUMP_REPORT_TEXT_H

#include "lib/cli/json_text.h"

void report_tell(GString *out, const json_t *record);

/* A member that is absent is 0 or "". */
static inline json_int_t member_integer(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static inline void member_add(json_t *object, const char *key, json_int_t amount)
{
    json_object_set_new(object, key, json_integer(member_integer(object, key) + amount));
}

/* Adds a value, which it takes, to an array that need not be there yet. */
static inline void member_append(json_t *object, const char *key, json_t *value)
{
    if (json_object_get(object, key) == NULL)
        json_object_set_new(object, key, json_array());
    json_array_append_new(json_object_get(object, key), value);
}

static inline const char *member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text != NULL ? text : "";
}

#endif
