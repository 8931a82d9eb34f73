/* What a recipient's extensions become in X400-Recipients and in a report (RFC 2156 4.6.2.2). */
#ifndef X400_MAP_COMMENTS_H
#define X400_MAP_COMMENTS_H

#include "x400/mapping.h"

/* Appends comments to `m->value`: the redirections, and each service that is asked for. */
void append_recipient_comments(mapping *m, ber_value extensions);

/* Appends a redirection-history-item there. */
void append_redirection_item(mapping *m, ber_value redirection);

#endif
