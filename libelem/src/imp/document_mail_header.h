/* The header of an RFC 767 document, written as that of an Internet mail (RFC 5322). */
#ifndef IMP_DOCUMENT_MAIL_HEADER_H
#define IMP_DOCUMENT_MAIL_HEADER_H

#include "imp/document_form.h"

void document_draft_header(GString *out, const document_form *form);

/* Appends a header of free text, which is taken to be UTF-8 or else Latin-1. */
void document_draft_text_header(GString *out, const char *name, elem_octets text);

#endif
