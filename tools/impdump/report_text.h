/* The records of --report, told in words. */
#ifndef IMPDUMP_REPORT_TEXT_H
#define IMPDUMP_REPORT_TEXT_H

#include <glib.h>
#include <jansson.h>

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

static inline const char *member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text != NULL ? text : "";
}

#endif
