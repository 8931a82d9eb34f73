/* The document of a message. An MPM does not look inside it, but a person searching does. */
#ifndef IMP_DOCUMENT_H
#define IMP_DOCUMENT_H

#include "imp/message.h"

void document_show(imp_bag *bag, const imp_message *message);

#endif
