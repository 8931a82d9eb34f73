/* What the notation or the JSON builds. */
#ifndef LIB_NOTATION_PRODUCT_H
#define LIB_NOTATION_PRODUCT_H

#include "base/octets.h"

typedef struct product {
    GBytes *octets;
    GArray *datagrams; /* spans that cover the octets; empty if they are not PDUs */
    GArray *notes;     /* of type mistake: things that were built, but not as written */
} product;

product product_new(void);
void product_clear(product *built);

/* The product as one file: its octets or, since datagrams have no other form, a capture. */
GBytes *product_file(const product *built);

#endif
