/*
 * A mail or a MIME part on its way to X.400. Each step takes the headers that it maps, and those
 * that are left cross as text (RFC 2156 section 5.1.2), so that none is lost unseen.
 */
#ifndef GATEWAY_ENTITY_H
#define GATEWAY_ENTITY_H

#include "gateway/conversion.h"

typedef struct entity_field {
    elem_octets name;
    elem_octets value; /* trimmed, and still folded */
    bool is_taken;
} entity_field;

typedef struct entity {
    elem_octets text;
    GArray *fields;
    GString *mended; /* holds the text if it lacked the empty line before its body */
} entity;

#define FIELD_EACH(field, e) \
    for (entity_field * (field) = (entity_field *)(void *)(e)->fields->data; \
         (e)->fields->len > 0 && \
         (field) <= &g_array_index((e)->fields, entity_field, (e)->fields->len - 1); \
         (field)++)

entity entity_read(conversion *c, elem_octets text);
void entity_clear(entity *e);

static inline bool field_is(const entity_field *field, const char *name)
{
    return !field->is_taken && octets_are(field->name, name);
}

/* The first of this name that is not taken, or NULL. */
entity_field *entity_find(const entity *e, const char *name);

/* Takes that, and returns its value; or nothing. */
elem_octets entity_take(const entity *e, const char *name);

/* Takes a field if it is `sound`, and otherwise says that it is left. Returns `sound`. */
bool field_take_if(conversion *c, entity_field *field, bool sound);

/* These take and write the first of a name, and return whether they did. */
bool take_time(conversion *c, GString *out, int tag, const entity *e, const char *name);

/* Takes the first of a name if it is one of the keywords. Returns its index, or -1. */
int take_keyword(conversion *c, const entity *e, const char *name, const char *const *keywords);

/* Appends "Name: value" in one line of ASCII. Words and parameters beyond it are encoded. */
void field_append(GString *out, const entity_field *field);

/* Writes an RFC822FieldList of those that are not taken, if there are any. */
void entity_put_rest(GString *out, const entity *e);

#endif
