#include "mail/dsn.h"

#include "mail/mime.h"

static bool has_type(elem_octets part, const char *const *types)
{
    while (*types != NULL && !mime_type_is(part, *types))
        types++;
    return *types != NULL;
}

bool dsn_read(elem_octets mail, dsn_subject *subject)
{
    /* The "global" types are those of RFC 6533, for UTF-8. */
    static const char *const status[] = {"message/delivery-status",
                                         "message/global-delivery-status", NULL};
    static const char *const returned[] = {"message/rfc822", "text/rfc822-headers",
                                           "message/global", "message/global-headers", NULL};
    bool found = false;
    elem_octets part;

    *subject = (dsn_subject){0};
    if (!mime_type_is(mail, "multipart/report"))
        return false;
    for (mime_parts parts = mime_parts_of(mail); mime_next_part(&parts, &part);) {
        if (has_type(part, status)) {
            found = true;
            subject->status = header_body(part);
            subject->envelope_id = header_find(subject->status, "Original-Envelope-Id");
        } else if (has_type(part, returned)) {
            subject->message_id = header_find(header_body(part), "Message-ID");
        }
    }
    return found;
}
