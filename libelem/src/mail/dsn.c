#include "mail/dsn.h"

#include "base/lines.h"
#include "mail/mime.h"

enum {
    DEEPEST_PART = 4
};

static bool has_type(elem_octets part, const char *const *types)
{
    return text_keyword(mime_type_of(part), types) >= 0;
}

static void read_part(elem_octets part, dsn *notification, bool *found)
{
    /* The "global" types are those of RFC 6533, for UTF-8. The last is a common misspelling. */
    static const char *const status[] = {"message/delivery-status",
                                         "message/global-delivery-status", NULL};
    static const char *const returned[] = {"message/rfc822",         "text/rfc822-headers",
                                           "message/global",         "message/global-headers",
                                           "message/rfc822-headers", NULL};

    if (!*found && has_type(part, status)) {
        *found = true;
        notification->status = text_trim(mime_decoded_body(part, &notification->decoded_status));
        notification->envelope_id = header_find(notification->status, "Original-Envelope-Id");
    } else if (notification->message_id.size == 0 && has_type(part, returned)) {
        notification->message_id = header_find(
            text_trim(mime_decoded_body(part, &notification->decoded_headers)), "Message-ID");
    }
}

/* It does not look inside an attached mail, since a notification that is forwarded is none. */
bool dsn_read(elem_octets mail, dsn *notification)
{
    mime_parts open[DEEPEST_PART];
    size_t depth = 0;
    bool found = false;

    *notification = (dsn){NO_OCTETS, NO_OCTETS, NO_OCTETS, NULL, NULL};
    for (elem_octets part = mail;;) {
        if (!octets_begin(mime_type_of(part), "multipart/"))
            read_part(part, notification, &found);
        else if (depth < DEEPEST_PART)
            open[depth++] = mime_parts_of(part);
        while (depth > 0 && !mime_next_part(&open[depth - 1], &part))
            depth--;
        if (depth == 0)
            break;
    }
    /* Some servers return no headers, and name the mail as a reply would. */
    if (found && notification->message_id.size == 0)
        notification->message_id = header_find(mail, "In-Reply-To");
    return found;
}

void dsn_clear(dsn *notification)
{
    g_clear_pointer(&notification->decoded_status, buffer_free);
    g_clear_pointer(&notification->decoded_headers, buffer_free);
}

/* Of "rfc822; <a@example>", the mailbox. An X.400 address may have semicolons of its own. */
static elem_octets address_in(elem_octets value)
{
    size_t semicolon = octets_find(value, 0, ';');

    value = text_trim(semicolon < value.size ? octets_from(value, semicolon + 1) : value);
    if (octets_begin(value, "<"))
        return octets_at(value, span_between(1, octets_find(value, 1, '>')));
    return value;
}

static elem_octets first_word(elem_octets value)
{
    size_t end = 0;

    while (end < value.size && !octet_in(value.data[end], BLANKS "("))
        end++;
    return octets_of(value.data, end);
}

/* Some servers leave out the empty lines, so a field that comes again also begins a recipient. */
bool dsn_next_recipient(const dsn *notification, size_t *offset, dsn_recipient *recipient)
{
    static const char *const names[] = {"Final-Recipient", "Original-Recipient", "Action",
                                        "Status",          "Diagnostic-Code",    NULL};
    elem_octets values[] = {NO_OCTETS, NO_OCTETS, NO_OCTETS, NO_OCTETS, NO_OCTETS};
    elem_octets all = notification->status;
    unsigned seen = 0;
    span fields = NOWHERE;
    mail_header header;

    for (size_t next = *offset; next < all.size; *offset = next) {
        bool is_field = header_next(all, &next, &header);
        int which = is_field ? text_keyword(header.name, names) : -1;

        if (seen != 0 && (!is_field || (which >= 0 && (seen >> which & 1) != 0)))
            break;
        if (which < 0)
            continue;
        fields =
            span_between(seen != 0 ? fields.offset : header.whole.offset, span_end(header.whole));
        values[which] = text_trim(header.value);
        seen |= 1U << which;
    }
    *recipient = (dsn_recipient){
        .fields = octets_at(all, fields),
        .address = address_in(values[values[0].size > 0 ? 0 : 1]),
        .original = address_in(values[1]),
        .action = first_word(values[2]),
        .status = first_word(values[3]),
        .diagnostic = values[4],
    };
    return seen != 0;
}

bool dsn_has_failed(const dsn_recipient *recipient)
{
    if (recipient->action.size == 0)
        return octets_begin(recipient->status, "5.");
    return octets_begin(recipient->action, "fail");
}
