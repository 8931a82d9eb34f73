/* Showing a document in the form of RFC 767. Nothing in one is a fault: RFC 759 lets it be
 * anything. */
#ifndef IMP_DOCUMENT_FORM_SHOW_H
#define IMP_DOCUMENT_FORM_SHOW_H

#include "imp/document_form.h"

/* All but the subject, which other documents have too. */
void form_show(const document_form *form);

#endif
