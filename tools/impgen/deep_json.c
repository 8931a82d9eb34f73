/* Jansson reads the strings, numbers and words. The brackets are followed here, without recursion.
 */
#include "impgen/deep_json.h"

#include "base/scan.h"

enum {
    LOAD_FLAGS = JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES
};

typedef struct loader {
    scanner s;
    GPtrArray *open; /* the objects and arrays around the position, which the outermost owns */
    size_t max_depth;
    json_error_t *error;
} loader;

static char next_mark(loader *self, const char *marks)
{
    while (scan_any(&self->s, BLANKS))
        continue;
    return scan_any(&self->s, marks);
}

static bool fail(loader *self, const char *text)
{
    g_strlcpy(self->error->text, text, sizeof self->error->text);
    self->s.position = MIN(self->s.position + 1, self->s.text.size);
    return false;
}

/* An object or array comes back empty. */
static json_t *begin_value(loader *self)
{
    char bracket = next_mark(self, "{[");

    if (bracket != '\0')
        return bracket == '{' ? json_object() : json_array();

    elem_octets rest = scan_rest(&self->s);
    json_t *value =
        json_loadb((const char *)rest.data, rest.size, LOAD_FLAGS | JSON_DECODE_ANY, self->error);

    self->s.position += (size_t)self->error->position;
    return value;
}

static bool check_key(loader *self, const json_t *object, const json_t *key)
{
    if (!json_is_string(key) || strlen(json_string_value(key)) != json_string_length(key))
        return fail(self, "expected a key");
    if (json_object_get(object, json_string_value(key)) != NULL)
        return fail(self, "duplicate object key");
    return next_mark(self, ":") != '\0' || fail(self, "':' expected");
}

static bool read_member(loader *self, json_t *parent)
{
    json_t *key = json_is_object(parent) ? begin_value(self) : NULL;
    bool named = json_is_array(parent) || (key != NULL && check_key(self, parent, key));
    json_t *value = named ? begin_value(self) : NULL;

    if (value != NULL && key != NULL)
        json_object_set_new(parent, json_string_value(key), value);
    else if (value != NULL)
        json_array_append_new(parent, value);
    json_decref(key);
    if (json_is_object(value) || json_is_array(value))
        g_ptr_array_add(self->open, value);
    return value != NULL &&
           (self->open->len <= self->max_depth || fail(self, "it nests deeper than any bag can"));
}

static bool step(loader *self)
{
    json_t *parent = self->open->pdata[self->open->len - 1];
    bool is_object = json_is_object(parent);

    if (next_mark(self, is_object ? "}" : "]") != '\0') {
        g_ptr_array_remove_index(self->open, self->open->len - 1);
        return true;
    }
    if (json_object_size(parent) + json_array_size(parent) > 0 && next_mark(self, ",") == '\0')
        return fail(self, is_object ? "'}' expected" : "']' expected");
    return read_member(self, parent);
}

json_t *deep_json_load(elem_octets text, size_t max_depth, json_error_t *error)
{
    json_t *whole = json_loadb((const char *)text.data, text.size, LOAD_FLAGS, error);

    if (whole != NULL || json_error_code(error) != json_error_stack_overflow)
        return whole;

    loader self = {{text, 0}, g_ptr_array_new(), max_depth, error};
    bool sound = true;

    whole = begin_value(&self);
    g_ptr_array_add(self.open, whole);
    while (sound && self.open->len > 0)
        sound = step(&self);
    g_ptr_array_unref(self.open);
    error->position = (int)self.s.position;
    if (sound)
        return whole;
    json_decref(whole);
    return NULL;
}
