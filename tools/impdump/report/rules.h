/* For --report: which field goes where in a record. */
#ifndef IMPDUMP_REPORT_RULES_H
#define IMPDUMP_REPORT_RULES_H

#include <elem/field.h>

typedef enum gathering {
    SET,      /* a member of the record */
    FALLBACK, /* the same, unless it is there */
    APPEND,   /* to an array in the record */
    ENTRY,    /* a group, which adds an object to an array in the record */
    INNER     /* a member of that object */
} gathering;

typedef struct gather_rule {
    const elem_field *field;
    const char *key;
    gathering how;
} gather_rule;

/* A NULL field ends them. */
extern const gather_rule gather_rules[];

#endif
