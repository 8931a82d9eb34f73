/* Writing files so that none is ever left half written. Each function exits if it fails. */
#ifndef LIB_CLI_SAVE_H
#define LIB_CLI_SAVE_H

#include "base/octets.h"

/* Makes a folder, with its parents, unless it is there. */
void save_make_folder(const char *path);

/* Saves `data` as `name` in `folder`, in place of any file of that name. */
void save_as(const char *folder, const char *name, elem_octets data);

/*
 * Saves `data` in `folder` as STEM-NUMBER.EXTENSION, with the first number above `*number` that no
 * file has. Returns the path, for g_free.
 */
char *save_numbered(const char *folder, const char *stem, unsigned *number, const char *extension,
                    elem_octets data);

#endif
