#include "gateway/gateway.h"

#include "gateway/message.h"
#include "gateway/notification.h"
#include "mail/envelope.h"

void gateway_convert(const gateway *gw, elem_octets payload, elem_time now,
                     const gateway_listener *listener)
{
    conversion c = conversion_new(gw, payload, now, listener);
    envelope found = envelope_find(payload, true);
    elem_octets lines = octets_of(payload.data, found.end);
    elem_octets mail = octets_from(payload, found.content);
    elem_octets first = octets_at(lines, text_line_at(lines, 0).content);
    /* X.400 has no null path, so the gateway's administrator stands in (as in section 5.3.2). */
    char *postmaster = g_strconcat("postmaster@", gw->domain, NULL);
    elem_octets sender =
        octets_begin(first, "<>") ? octets_of_string(postmaster) : address_in_line(first);

    if (!convert_notification(&c, lines, sender, mail)) {
        type_set_clear(&c.types);
        c.is_military = false;
        convert_message(&c, lines, sender, mail);
    }
    g_free(postmaster);
    conversion_clear(&c);
}
