/* Sharing the equal documents of a bag: the reverse of expanding it. */
#ifndef IMP_SHARE_DOCUMENTS_H
#define IMP_SHARE_DOCUMENTS_H

#include "imp/index.h"

/*
 * The bag with a tag on each document that recurs, and references in place of its copies. Documents
 * that already have tags or references are left alone. Returns NULL if the bag is not sound.
 */
GBytes *imp_share_documents(imp_bag *bag);

#endif
