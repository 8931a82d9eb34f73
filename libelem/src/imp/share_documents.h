/* Sharing the equal documents of a bag: the reverse of expanding it. */
#ifndef IMP_SHARE_DOCUMENTS_H
#define IMP_SHARE_DOCUMENTS_H

#include "imp/index.h"

/*
 * The bag with a tag on each document that recurs, and references in place of its copies. Documents
 * are equal if they would be so with their sharing expanded. A copy stays if something outside it
 * refers to a part of it. Returns NULL if the bag is not sound, or has nothing to share.
 */
GBytes *imp_share_documents(imp_bag *bag);

#endif
