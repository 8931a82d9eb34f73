#include "impdump/report/saved_mails.h"

#include "delivery/bounce.h"
#include "delivery/originals.h"
#include "delivery/verdict.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mule/fields.h"

typedef struct saved_mail {
    char *record; /* as text, which is far smaller */
    GString *bounces;
} saved_mail;

struct saved_mails {
    archive past;
    originals known;
    GArray *mails;
    GPtrArray *notifications; /* of GString: whole mails */
    bool has_content;         /* of the mail whose record comes next */
};

saved_mails *saved_mails_new(elem_decoder *decoder)
{
    saved_mails *self = g_new0(saved_mails, 1);

    self->past.room = decoder->limits[ELEM_OPTION_MAX_STATE];
    self->known = (originals){&self->past, decoder->seed};
    self->mails = g_array_new(FALSE, FALSE, sizeof(saved_mail));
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
    originals_add(&self->known, &(original){.name.index = self->mails->len},
                  octets_of(all.data, found.end), mail);
    if (dsn_read(mail, &notification))
        g_ptr_array_add(self->notifications, essence_of(&notification));
    dsn_clear(&notification);
}

void saved_mails_add(saved_mails *self, const json_t *record)
{
    saved_mail added = {json_dumps(record, JSON_COMPACT), NULL};

    g_array_append_val(self->mails, added);
    self->has_content = false;
}

static void note_bounce(const original *sent, const dsn_recipient *recipient, void *context)
{
    const saved_mails *self = context;

    if (!dsn_has_failed(recipient) || sent->name.index >= self->mails->len)
        return;

    saved_mail *mail = &g_array_index(self->mails, saved_mail, sent->name.index);
    GString *note = bounce_note(recipient, 0);

    if (mail->bounces == NULL)
        mail->bounces = g_string_new(NULL);
    bounce_add(mail->bounces, note);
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

size_t saved_mails_finish(saved_mails *self, void (*take)(void *context, json_t *record),
                          void *context)
{
    size_t bounced = 0;

    for (guint i = 0; i < self->notifications->len; i++) {
        dsn notification;

        dsn_read(octets_of_buffer(self->notifications->pdata[i]), &notification);
        originals_match(&self->known, &notification, note_bounce, self);
        dsn_clear(&notification);
    }
    for (guint i = 0; i < self->mails->len; i++) {
        const saved_mail *mail = &g_array_index(self->mails, saved_mail, i);
        json_t *record = json_loads(mail->record, 0, NULL);

        if (mail->bounces != NULL)
            add_bounces(record, mail->bounces);
        bounced += mail->bounces != NULL;
        take(context, record);
        json_decref(record);
        buffer_free(mail->bounces);
        free(mail->record);
    }
    archive_clear(&self->past);
    g_array_unref(self->mails);
    g_ptr_array_unref(self->notifications);
    g_free(self);
    return bounced;
}
