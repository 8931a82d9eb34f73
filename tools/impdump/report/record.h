/* The records of --report are JSON objects. These read and change them, and tell them in words. */
#ifndef IMPDUMP_REPORT_RECORD_H
#define IMPDUMP_REPORT_RECORD_H

#include "lib/cli/json_text.h"

enum {
    LABEL_WIDTH = 16
};

/* A member that is absent is 0 or "". */
static inline json_int_t member_integer(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static inline double member_real(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static inline void member_add(json_t *object, const char *key, json_int_t amount)
{
    json_t *sum = json_object_get(object, key);

    if (json_is_integer(sum) && sum->refcount == 1)
        json_integer_set(sum, json_integer_value(sum) + amount);
    else
        json_object_set_new_nocheck(object, key, json_integer(json_integer_value(sum) + amount));
}

/* Adds a value, which it takes, to an array that need not be there yet. */
static inline void member_append(json_t *object, const char *key, json_t *value)
{
    json_t *array = json_object_get(object, key);

    if (array == NULL)
        json_object_set_new_nocheck(object, key, array = json_array());
    json_array_append_new(array, value);
}

static inline const char *member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text != NULL ? text : "";
}

static inline bool member_is_true(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

/* The value at a path of keys with dots between them, or NULL. */
const json_t *member_at(const json_t *object, elem_octets path);

/* Whether a record with its "type" is one of those that --failed keeps. */
bool record_has_failed(const json_t *record);

/* The stamps of a request's way out: its own trace, or the reply's trail if that is longer. */
const json_t *transaction_route(const json_t *transaction);

/* Appends a number, a string or an array of them, safe to show. */
void append_json_value(GString *out, const json_t *value);

/* Appends `phrase` with each {path} filled in, or nothing if the record lacks one of them. */
bool tell(GString *out, const json_t *record, const char *phrase);

/* Begins a line with a label. */
GString *begin_line(GString *out, const char *label);

/* A line with a label and a phrase, or nothing. */
bool tell_line(GString *out, const json_t *record, const char *label, const char *phrase);

#endif
