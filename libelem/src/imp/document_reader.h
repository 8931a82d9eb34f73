/*
 * Reading inside a document, where shared data counts at each reference to it. A few octets can
 * stand for more than could ever be read, so what the references stand for is weighed first.
 */
#ifndef IMP_DOCUMENT_READER_H
#define IMP_DOCUMENT_READER_H

#include "imp/pairs.h"

typedef struct document_reader {
    imp_bag *bag;
    bool follows; /* every reference; otherwise only those to short values */
} document_reader;

/* It counts what it will follow against the bag's limits. */
document_reader document_reader_for(imp_bag *bag, const imp_value *document);

/* As imp_resolve. A reference that is not followed is unreadable. */
imp_value document_resolve(const document_reader *reader, imp_value value);

/* As imp_next_member, with the member resolved. */
bool document_next_member(const document_reader *reader, imp_members *members, imp_value *member);

/* As imp_find_pairs, with the values resolved. Anything but a PROPLIST has no pairs. */
size_t document_find_pairs(const document_reader *reader, const imp_value *list,
                           const char *const *names, imp_value *values);

#endif
