/* The names of fields and diagnostics: finding, listing and explaining them. */
#ifndef IMPDUMP_FIELD_NAMES_H
#define IMPDUMP_FIELD_NAMES_H

#include <elem/field.h>

/* The field with this name that a user may ask for, or NULL. */
const elem_field *field_names_find(const char *name);

/* A sentence, for g_free, that there is no such field. It suggests the nearest. */
char *field_names_deny(const char *name);

/* The field with this name. If there is none, it says that sentence and exits. */
const elem_field *field_names_require(const char *name);

/* Prints a line for each field: name, type, flags or severity, label and section, with tabs. */
void field_names_list(void);

/* Prints what a name means, its type or severity, and its values. Exits if there is no such name.
 */
void field_names_explain(const char *name);

#endif
