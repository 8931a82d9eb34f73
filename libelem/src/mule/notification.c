#include "mule/notification.h"

#include "base/hash.h"
#include "mail/dsn.h"
#include "mail/dsn_show.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mail/header.h"
#include "mule/fields.h"

/* What a name of a mail leads to. The latest mail with that name has it. */
typedef struct mail_name {
    uint64_t report_case;
    uint32_t frame;
} mail_name;

/* The kinds of record in the archive. */
static const char by_envid[] = "ENVID";
static const char by_message_id[] = "Message-ID";

static uint64_t key_of(const elem_tracker *tracker, const char *kind, elem_octets name)
{
    return past_key(kind, hash_octets(tracker->decoder->seed, name));
}

static const mail_name *find(const elem_tracker *tracker, const char *kind, elem_octets name)
{
    return archive_find(&tracker->past, key_of(tracker, kind, name));
}

static void remember(elem_tracker *tracker, const char *kind, elem_octets name,
                     uint64_t report_case)
{
    if (name.size > 0)
        *(mail_name *)archive_add(&tracker->past, key_of(tracker, kind, name), sizeof(mail_name)) =
            (mail_name){report_case, tracker->pass.packet.frame};
}

static const mail_name *find_original(const elem_tracker *tracker, const dsn *subject,
                                      GString *scratch)
{
    /* RFC 3464 has the Envelope ID decoded, but some reports repeat the xtext. */
    const mail_name *original = find(tracker, by_envid, subject->envelope_id);

    if (original == NULL && xtext_decode(scratch, subject->envelope_id))
        original = find(tracker, by_envid, octets_of_buffer(scratch));
    return original != NULL ? original : find(tracker, by_message_id, subject->message_id);
}

mail_links notifications_enter(elem_tracker *tracker, elem_octets payload)
{
    elem_octets mail = envelope_mail(payload);
    mail_links links = {.tracker = tracker, .report_case = tracker_open_case(tracker)};

    if (tracker->mode == HINDSIGHT_NONE && !wants(tracker->decoder, &mail_dsn_original))
        return links;

    GString *envid = g_string_new(NULL);
    dsn subject;
    const mail_name *original =
        dsn_read(mail, &subject) ? find_original(tracker, &subject, envid) : NULL;

    if (original != NULL) {
        links.original_frame = original->frame;
        tracker_settle_here(tracker, original->report_case);
    }
    xtext_decode(g_string_truncate(envid, 0), envelope_line_value(payload, "ENVID"));
    remember(tracker, by_envid, octets_of_buffer(envid), links.report_case);
    remember(tracker, by_message_id, header_find(mail, "Message-ID"), links.report_case);
    buffer_free(envid);
    dsn_clear(&subject);
    return links;
}

void notification_show(elem_decoder *out, elem_octets payload, const mail_links *links)
{
    if (links != NULL)
        report_frame(out, &mule_dsn_in, tracker_settled_in(links->tracker, links->report_case));
    dsn_show(out, payload, envelope_mail(payload), links != NULL ? links->original_frame : 0);
}
