#include "delivery/originals.h"

#include "mail/envelope.h"
#include "mail/header.h"
#include "mixer/keywords.h"

enum {
    MOST_NAMESAKES = 32,
    MOST_RECIPIENTS = 64, /* a mail with more is taken to have any */
    MOST_REPORTED = 1000  /* recipients of one notification */
};

typedef enum name_kind {
    BY_ENVELOPE_ID,
    BY_MESSAGE_ID,
    NAME_KINDS
} name_kind;

/* Each name leads to the key of the latest record, and each record to the one before with that
 * name. */
typedef struct record {
    original sent;
    uint64_t previous[NAME_KINDS];
    uint32_t message_id; /* a hash, or 0 */
    uint32_t recipient_count;
    uint32_t recipients[]; /* hashes */
} record;

static const char name_kinds[NAME_KINDS] = {0};
static const char record_kind = 0;

static uint64_t key_of(const originals *known, name_kind kind, elem_octets name)
{
    return past_key(&name_kinds[kind], hash_octets(known->seed, name));
}

static uint64_t latest_with(const originals *known, name_kind kind, elem_octets name)
{
    const uint64_t *key =
        name.size > 0 ? archive_find(known->past, key_of(known, kind, name)) : NULL;

    return key != NULL ? *key : 0;
}

static uint32_t hash_of(const originals *known, elem_octets text)
{
    return text.size > 0 ? (uint32_t)hash_keyword(known->seed, text) | 1 : 0;
}

void originals_add(const originals *known, const original *sent, elem_octets lines,
                   elem_octets mail)
{
    GString *envid = g_string_new(NULL);
    uint32_t recipients[MOST_RECIPIENTS];
    record added = {.sent = *sent};
    uint64_t key = past_key(&record_kind, known->past->added);

    xtext_decode(envid, envelope_line_value(lines, "ENVID"));

    elem_octets names[NAME_KINDS] = {octets_of_buffer(envid), header_find(mail, "Message-ID")};

    for (size_t at = text_line_at(lines, 0).next;
         at < lines.size && added.recipient_count < MOST_RECIPIENTS;
         at = text_line_at(lines, at).next)
        recipients[added.recipient_count++] =
            hash_of(known, envelope_mailbox(octets_from(lines, at)));
    added.message_id = hash_of(known, names[BY_MESSAGE_ID]);
    for (name_kind kind = 0; kind < NAME_KINDS; kind++) {
        added.previous[kind] = latest_with(known, kind, names[kind]);
        if (names[kind].size > 0)
            *(uint64_t *)archive_add(known->past, key_of(known, kind, names[kind]), sizeof key) =
                key;
    }
    if (names[BY_ENVELOPE_ID].size + names[BY_MESSAGE_ID].size > 0) {
        size_t size = added.recipient_count * sizeof *recipients;
        record *kept = archive_add(known->past, key, sizeof added + size);

        *kept = added;
        memcpy(kept->recipients, recipients, size);
    }
    buffer_free(envid);
}

/* An Envelope ID is unique only to its sender, so a mail with another Message-ID is not the one. */
static size_t gather(const originals *known, name_kind kind, elem_octets name, uint32_t message_id,
                     const record **found)
{
    const record *next = archive_find(known->past, latest_with(known, kind, name));
    size_t count = 0;

    for (int tried = 0; next != NULL && tried < MOST_NAMESAKES; tried++) {
        if (message_id == 0 || next->message_id == 0 || next->message_id == message_id)
            found[count++] = next;
        next = archive_find(known->past, next->previous[kind]);
    }
    return count;
}

static size_t find_namesakes(const originals *known, const dsn *notification, const record **found)
{
    uint32_t message_id = hash_of(known, notification->message_id);
    size_t count = gather(known, BY_ENVELOPE_ID, notification->envelope_id, message_id, found);
    GString *other = g_string_new(NULL);

    /* RFC 3464 has the Envelope ID decoded, but some reports repeat the xtext. */
    if (count == 0 && xtext_decode(other, notification->envelope_id))
        count = gather(known, BY_ENVELOPE_ID, octets_of_buffer(other), message_id, found);
    /* A report that is mapped from X.400 has the MTS identifier alone. */
    append_octets(g_string_assign(other, ENVID_OF_MTS_ID), notification->envelope_id);
    if (count == 0)
        count = gather(known, BY_ENVELOPE_ID, octets_of_buffer(other), 0, found);
    buffer_free(other);
    return count > 0 ? count : gather(known, BY_MESSAGE_ID, notification->message_id, 0, found);
}

static bool was_sent_to(const record *mail, uint32_t final, uint32_t first)
{
    for (size_t i = 0; i < mail->recipient_count; i++) {
        if (mail->recipients[i] != 0 &&
            (mail->recipients[i] == final || mail->recipients[i] == first))
            return true;
    }
    return mail->recipient_count == MOST_RECIPIENTS;
}

void originals_match(const originals *known, const dsn *notification, original_visitor *visit,
                     void *context)
{
    const record *mails[MOST_NAMESAKES];
    size_t count = find_namesakes(known, notification, mails);
    dsn_recipient recipient;
    size_t offset = 0;

    for (size_t n = 0; count > 0 && n < MOST_REPORTED &&
                       (dsn_next_recipient(notification, &offset, &recipient) || n == 0);
         n++) {
        uint32_t final = hash_of(known, recipient.address);
        uint32_t first = hash_of(known, recipient.original);
        bool matched = false;

        for (size_t i = 0; i < count; i++) {
            if (was_sent_to(mails[i], final, first)) {
                matched = true;
                visit(&mails[i]->sent, &recipient, context);
            }
        }
        if (!matched)
            visit(&mails[0]->sent, &recipient, context);
    }
}
