/*
 * The vocabulary: every field and every diagnostic that libelem can report.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_FIELD_H
#define ELEM_FIELD_H

#include <elem/version.h>

#include <stddef.h>
#include <stdint.h>

ELEM_BEGIN_DECLS

/* What a field holds, and so which member of elem_value is set. */
typedef enum elem_type {
    ELEM_TYPE_PROTOCOL,  /* no value: the root of a protocol's fields */
    ELEM_TYPE_GROUP,     /* no value */
    ELEM_TYPE_BOOLEAN,   /* number: 0 or 1 */
    ELEM_TYPE_UINT,      /* number */
    ELEM_TYPE_INT,       /* integer */
    ELEM_TYPE_STRING,    /* octets: text as it was sent, in no promised encoding */
    ELEM_TYPE_BYTES,     /* octets */
    ELEM_TYPE_IPV4,      /* number: the address in host order */
    ELEM_TYPE_TIME,      /* time: since 1970 in UTC */
    ELEM_TYPE_DURATION,  /* integer: nanoseconds */
    ELEM_TYPE_FRAME,     /* number: a packet of the same capture */
    ELEM_TYPE_DIAGNOSTIC /* no value: the event's text says what is wrong */
} elem_type;

typedef enum elem_severity {
    ELEM_SEVERITY_NONE,    /* not a diagnostic */
    ELEM_SEVERITY_NOTE,    /* worth knowing; nothing is wrong */
    ELEM_SEVERITY_WARNING, /* against the specification, but the meaning is clear */
    ELEM_SEVERITY_ERROR    /* something could not be read, or was lost */
} elem_severity;

enum {
    ELEM_FIELD_GENERATED = 1 << 0, /* worked out, not read from the octets */
    ELEM_FIELD_LATER = 1 << 1,     /* depends on later packets */
    ELEM_FIELD_REPEATS = 1 << 2,   /* may occur more than once in its group */
    ELEM_FIELD_MESSAGE = 1 << 3,   /* the group is one message */
    ELEM_FIELD_DETAIL = 1 << 4,    /* the text of the enclosing group already says it */
    ELEM_FIELD_HEX = 1 << 5,       /* a number that reads best in hexadecimal */
    ELEM_FIELD_STOCK = 1 << 6,     /* the name is that of a field of Wireshark's own */
    ELEM_FIELD_CONTENT = 1 << 7    /* a whole mail or document, for export: see elem_content */
};

typedef struct elem_value_name {
    uint32_t value;
    const char *name;
} elem_value_name;

/* Only the library makes these. Later releases may add members at the end. */
typedef struct elem_field {
    const char *name; /* the filter name, such as "imp.operation" */
    const char *label;
    elem_type type;
    unsigned flags;
    const elem_value_name *names; /* NULL, or names of values, ended by a NULL name */
    elem_severity severity;
    const char *section; /* a diagnostic's rule, such as "RFC 759 3.7"; otherwise NULL */
    unsigned id;         /* below elem_field_id_limit(); not the same in every release */
} elem_field;

/* The field at `index`, counting from 0, or NULL past the last. A protocol precedes its fields. */
ELEM_API const elem_field *elem_field_at(size_t index);

/* The field with this name, or NULL. */
ELEM_API const elem_field *elem_field_find(const char *name);

/* The size of an array that elem_field.id can index. */
ELEM_API size_t elem_field_id_limit(void);

/* The name that `field` gives to `value`, or NULL. */
ELEM_API const char *elem_field_value_name(const elem_field *field, uint64_t value);

ELEM_END_DECLS

#endif
