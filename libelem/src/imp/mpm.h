/* MPM identifiers (RFC 759 section 3.6): an internet address or an X.121 address. */
#ifndef IMP_MPM_H
#define IMP_MPM_H

#include "imp/pairs.h"

enum {
    IA_OCTETS = 6
};

typedef enum mpm_form {
    MPM_NONE, /* there is no address to read */
    MPM_IA,
    MPM_X121
} mpm_form;

typedef struct imp_mpm_id {
    mpm_form form;
    imp_value address;
    size_t pairs;
    bool well_formed;
    uint8_t
        octets[IA_OCTETS]; /* of a well-formed IA: the host, then the port, which defaults to 45 */
} imp_mpm_id;

/* Reads the PROPLIST at `list`, which has been followed. */
imp_mpm_id imp_read_mpm(imp_bag *bag, const imp_value *list);

/* Reads 4 or 6 numbers with commas between them. */
bool imp_parse_ia(elem_octets text, uint8_t octets[IA_OCTETS]);

/* Appends the address as it was sent, or an INTEGER as four numbers. It is not escaped. */
void imp_append_mpm(GString *out, const imp_mpm_id *mpm);

/* The same for every way to write one address. */
uint64_t imp_hash_mpm(uint64_t seed, const imp_mpm_id *mpm);

#endif
