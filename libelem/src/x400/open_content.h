/* Finding the message in X.400's content, which may be inside CMS SignedData (RFC 5652 5). */
#ifndef X400_OPEN_CONTENT_H
#define X400_OPEN_CONTENT_H

#include "x400/mapping.h"

typedef struct opened_content {
    ber_value object; /* absent, and a fault says why, if there is no interpersonal content */
    bool is_signed;   /* no signature is ever verified */
} opened_content;

/* Opens the content in `string`, whose type the envelope gives. */
opened_content open_content(mapping *m, ber_value envelope, ber_value string);

/* Whether the envelope's content type is one that it opens. */
bool content_can_be_opened(ber_value envelope);

#endif
