/* The files in a folder and beneath it, such as a Maildir or a news spool. */
#ifndef LIB_CLI_FOLDER_H
#define LIB_CLI_FOLDER_H

#include "lib/cli/input.h"

bool is_folder(const char *path);

/* Says that the program writes to this file or folder, so that folder_read does not read it back.
 */
void folder_note_output(const char *path);

/* Reads a file, and returns NULL; or leaves it, and returns why. `path` is valid for the call. */
typedef const char *folder_reader(const char *path, input *in, void *context);

/*
 * Gives each regular file to `read`, in the order of the names, with numbers by their value. Links
 * are followed, but no folder is entered twice. What is passed over is named and counted on
 * standard error, unless it is `quiet`. Returns EXIT_TROUBLE if something could not be opened or
 * nothing was read, and otherwise EXIT_DONE.
 */
int folder_read(const char *path, folder_reader *read, void *context, bool quiet);

#endif
