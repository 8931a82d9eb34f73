/* The names of the kinds of input, as --as takes them. */
#ifndef LIB_CLI_KINDS_H
#define LIB_CLI_KINDS_H

#include <elem/decode.h>

/* The tools' own, beyond those that libelem decodes. */
enum {
    KIND_CAPTURE = -1,
    KIND_HEX = -2
};

const char *kind_name(int kind);

/* The kind that the value of `option` names. Exits if it is none. */
int kind_named(const char *option, const char *name);

#endif
