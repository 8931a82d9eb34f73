/* Directory names as comments (RFC 2156 section 4.5). */
#ifndef X400_DIRECTORY_NAME_H
#define X400_DIRECTORY_NAME_H

#include "codec/ber_tree.h"

/* Appends " (CN=Joe Soap, O=Widget, C=GB)" if an ORName has a directory name. */
void append_directory_name(GString *out, ber_value or_name);

/* Appends UTF-8 as the text of a comment, in encoded words if it is not ASCII. */
void append_comment_text(GString *out, elem_octets text);

#endif
