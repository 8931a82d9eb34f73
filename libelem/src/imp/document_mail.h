/* A document in the form of RFC 767, written as an Internet mail with its media attached. */
#ifndef IMP_DOCUMENT_MAIL_H
#define IMP_DOCUMENT_MAIL_H

#include "imp/document_form.h"

/* Appends the mail. False if `out` exceeds `limit`, or an attachment the limits of the bag.
 */
bool document_append_mail(GString *out, const document_form *form, size_t limit);

#endif
