/* Digests of elements that are the same however the elements are shared. */
#ifndef IMP_DIGEST_H
#define IMP_DIGEST_H

#include "imp/pairs.h"

/* SHA-256, since to take two documents for one would give somebody the wrong mail. */
typedef struct imp_digest {
    uint8_t octets[32];
} imp_digest;

typedef void digest_handler(size_t offset, const imp_digest *digest, void *context);

/* Gives the digest of each element of a sound bag as that element ends. It expands nothing. */
void imp_digest_all(const imp_bag *bag, digest_handler *handler, void *context);

#endif
