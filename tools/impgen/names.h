/* The values of flags that name things. Each function exits on misuse. */
#ifndef IMPGEN_NAMES_H
#define IMPGEN_NAMES_H

#include "lib/transmit/transmit.h"

/*
 * Ends `value` at its last `mark`, and returns what stood after that. Each part loses the blanks
 * around it, and neither may be empty.
 */
char *split_flag(const char *option, char *value, char mark, const char *form);

/* A name that can be a file's. */
void require_file_name(const char *option, const char *name);

/* Such names with commas between them, or NULL; for g_strfreev. */
char **user_names(const char *option, const char *list);

/* A share in parts of CERTAIN, or 0 for NULL. */
uint32_t chance_of(const char *option, const char *text);

/* The value of --tags, or TAGS_USUAL for NULL. */
tagging tagging_of(const char *text);

/* The ID of a P_MUL node. */
uint32_t node_of(const char *option, const char *text);

#endif
