/* O/R names and global domain identifiers in BER (X.411), to and from their attributes. */
#ifndef X400_OR_NAMES_H
#define X400_OR_NAMES_H

#include "codec/ber_tree.h"
#include "mixer/or_attributes.h"

/* Reads an ORName or an ORAddress. `unknown`, unless NULL, gets an attribute that has no key. */
or_address *or_name_read(ber_value name, ber_value *unknown);

/* Writes one with this tag. The attributes must have passed or_fault. */
void or_name_put(GString *out, int tag, const or_address *address);

or_address *global_domain_read(ber_value domain);

/* Writes the country, ADMD and PRMD of an address. */
void global_domain_put(GString *out, const or_address *address);

#endif
