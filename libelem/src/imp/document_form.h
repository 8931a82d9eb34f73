/* The header and the mailboxes of a document in the form of RFC 767 (sections 2.1 and 2.2). */
#ifndef IMP_DOCUMENT_FORM_H
#define IMP_DOCUMENT_FORM_H

#include "imp/document_reader.h"
#include "imp/mpm.h"

typedef enum form_field {
    FORM_DATE,
    FORM_SENDER,
    FORM_FROM,
    FORM_TO,
    FORM_CC,
    FORM_BCC,
    FORM_REPLY_TO,
    FORM_SUBJECT,
    FORM_COMMENTS,
    FORM_MESSAGE_ID,
    FORM_IN_REPLY_TO,
    FORM_REFERENCES,
    FORM_KEYWORDS,
    FORM_BODY,
    FORM_COUNT
} form_field;

static inline bool form_field_has_mailboxes(form_field field)
{
    return field >= FORM_SENDER && field <= FORM_REPLY_TO;
}

typedef struct document_form {
    const document_reader *reader;
    imp_value whole;
    imp_value fields[FORM_COUNT];
} document_form;

/*
 * False if the document is not of this form. It is if it has a BODY, and either that or a field of
 * the header is as the RFC describes it. The RFC's own examples lack fields that it requires.
 */
bool form_read(document_form *form, const document_reader *reader, const imp_value *document);

/* The items of a field of the header that have its type: mailboxes, or else strings. */
typedef struct form_items {
    const document_form *form;
    form_field field;
    imp_members members;
} form_items;

form_items form_items_of(const document_form *form, form_field field);
bool form_next_item(form_items *items, imp_value *item);

/* The pairs that those leave out in whole or part: unknown, repeated, or of another type. */
typedef struct form_others {
    const document_form *form;
    imp_members members;
    unsigned seen;
} form_others;

form_others form_others_of(const document_form *form);

/* Appends the next as "NAME: value", not escaped. A value that is no string is only described. */
bool form_next_other(form_others *others, GString *text, span *at);

enum {
    MAILBOX_USER,
    MAILBOX_HOST,
    MAILBOX_NET,
    MAILBOX_MPM,
    MAILBOX_PORT,
    MAILBOX_PERSON,
    MAILBOX_GROUP,
    MAILBOX_ORG,
    MAILBOX_CITY,
    MAILBOX_STATE,
    MAILBOX_COUNTRY,
    MAILBOX_ZIP,
    MAILBOX_PHONE,
    MAILBOX_COUNT
};

/* That of RFC 759, with PERSON and GROUP. */
typedef struct form_mailbox {
    imp_value pairs[MAILBOX_COUNT];
    imp_mpm_id mpm;
} form_mailbox;

void form_read_mailbox(const document_form *form, const imp_value *list, form_mailbox *mailbox);

/* Appends "Jon Postel <Postel@ISIF>", or as much of it as there is, after any group. Not escaped.
 */
void form_append_mailbox(GString *out, const form_mailbox *mailbox);

#endif
