/* Capture formats and compressions that are known by sight and not read. */
#ifndef LIB_CAPTURE_OTHER_FORMATS_H
#define LIB_CAPTURE_OTHER_FORMATS_H

#include "base/octets.h"

/* What a file that begins so is, and the command that converts it, for g_free; or NULL. */
char *other_format_advise(elem_octets start, const char *path);

#endif
