/* Internet headers that crossed X.400 as text (RFC 2156 section 5.1.2 and Appendix B). */
#ifndef X400_CARRIED_FIELDS_H
#define X400_CARRIED_FIELDS_H

#include "x400/mapping.h"

/* These two give them as well-formed header lines, for buffer_free. */
GString *carried_list(ber_value field_list);

/* It moves `first_part` on if that body part is the one that holds them. */
GString *carried_of_message(ber_value ipm, ber_value *first_part);

/* Appends them to the headers that begin at `start` in the mail, and lets none override those. */
void carried_restore(mapping *m, const GString *fields, size_t start);

/* The type of an extension among those of X.420. Its value comes after it. */
ber_value ipms_extension_type(ber_value extensions, const char *oid);

/* The text of a body part, if it is IA5 text. */
static inline ber_value ia5_text_of(ber_value part)
{
    return ber_member(part, ber_tag(part) == PART_IA5 ? BER_IA5_STRING : -1);
}

#endif
