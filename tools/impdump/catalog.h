/* The names of fields and diagnostics: finding, listing and explaining them. */
#ifndef IMPDUMP_CATALOG_H
#define IMPDUMP_CATALOG_H

#include <elem/field.h>

/* The field with this name. If there is none, it suggests the nearest and exits. */
const elem_field *catalog_require(const char *name);

/* Prints a line for each field: name, type, flags or severity, label and section, with tabs. */
void catalog_list(void);

void catalog_explain(const char *name);

#endif
