#include "impdump/report/saved_mails.h"

#include "delivery/bounce.h"
#include "delivery/originals.h"
#include "delivery/verdict.h"
#include "impdump/report/held.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mule/fields.h"

struct saved_mails {
    archive past;
    originals known;
    held_records *records;
    GPtrArray *bounces;       /* for each mail, a GString or NULL */
    GPtrArray *notifications; /* of GString: whole mails */
    bool has_content;         /* of the mail whose record comes next */
};

saved_mails *saved_mails_new(elem_decoder *decoder)
{
    saved_mails *self = g_new0(saved_mails, 1);

    self->past.room = decoder->limits[ELEM_OPTION_MAX_STATE];
    self->known = (originals){&self->past, decoder->seed};
    self->records = held_new(decoder);
    self->bounces = g_ptr_array_new_with_free_func(buffer_free);
    self->notifications = g_ptr_array_new_with_free_func(buffer_free);
    elem_decoder_select(decoder, &mule_payload, true);
    elem_decoder_select(decoder, &mail_content, true);
    return self;
}

/* Only what the matching reads is kept, since a notification may return a large mail. */
static GString *essence_of(const dsn *notification)
{
    GString *mail = g_string_new("Content-Type: message/delivery-status\r\nIn-Reply-To: ");

    append_octets(mail, notification->message_id);
    append_octets(g_string_append(mail, "\r\n\r\n"), notification->status);
    return mail;
}

void saved_mails_note(saved_mails *self, const elem_event *event)
{
    if (self->has_content || (event->field != &mule_payload && event->field != &mail_content))
        return;

    elem_octets all = event->value.octets;
    envelope found = event->field == &mule_payload ? envelope_find(all, true) : (envelope){0};
    elem_octets mail = octets_from(all, found.content);
    dsn notification;

    self->has_content = true;
    originals_add(&self->known, &(original){.name.index = self->bounces->len},
                  octets_of(all.data, found.end), mail);
    if (dsn_read(mail, &notification))
        g_ptr_array_add(self->notifications, essence_of(&notification));
    dsn_clear(&notification);
}

void saved_mails_add(saved_mails *self, json_t *record)
{
    held_put(self->records, self->bounces->len, record);
    g_ptr_array_add(self->bounces, NULL);
    self->has_content = false;
}

static void note_bounce(const original *sent, const dsn_recipient *recipient, void *context)
{
    const saved_mails *self = context;

    if (!dsn_has_failed(recipient) || sent->name.index >= self->bounces->len)
        return;

    gpointer *notes = &self->bounces->pdata[sent->name.index];
    GString *note = bounce_note(recipient, 0);

    if (*notes == NULL)
        *notes = g_string_new(NULL);
    bounce_add(*notes, note);
    buffer_free(note);
}

static const char *or_null(const char *text)
{
    return *text != '\0' ? text : NULL;
}

static void add_bounces(json_t *record, const GString *notes)
{
    bounce b;

    json_object_set_new(record, "delivery", json_string(delivery_state_names[DELIVERY_BOUNCED]));
    json_object_set_new(record, "failed", json_true());
    for (size_t offset = 0; bounce_next(notes, &offset, &b);)
        member_append(record, "bounces",
                      json_pack("{s:s*, s:s*, s:s*}", "recipient", or_null(b.recipient), "status",
                                or_null(b.status), "diagnostic", or_null(b.diagnostic)));
}

void saved_mails_finish(saved_mails *self, void (*take)(void *context, json_t *record),
                        void *context)
{
    for (guint i = 0; i < self->notifications->len; i++) {
        dsn notification;

        dsn_read(octets_of_buffer(self->notifications->pdata[i]), &notification);
        originals_match(&self->known, &notification, note_bounce, self);
        dsn_clear(&notification);
    }
    for (guint i = 0; i < self->bounces->len; i++) {
        json_t *record = json_object();

        held_take(self->records, i, record);
        if (self->bounces->pdata[i] != NULL)
            add_bounces(record, self->bounces->pdata[i]);
        take(context, record);
        json_decref(record);
    }
    archive_clear(&self->past);
    held_free(self->records);
    g_ptr_array_unref(self->bounces);
    g_ptr_array_unref(self->notifications);
    g_free(self);
}
