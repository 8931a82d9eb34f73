#include "delivery/notifications.h"

#include "delivery/bounce.h"
#include "delivery/fields.h"
#include "delivery/originals.h"
#include "mail/envelope.h"

/* A bounce as an event or, if the account of its mail has been handed out, as a late addition. */
typedef struct bounce_finding {
    elem_finding finding;
    pmul_reassembly name;
    GString *note;
    bool is_event;
} bounce_finding;

typedef struct linking {
    elem_tracker *tracker;
    GQueue *findings;
    mail_links links;
    GString *note;
    bool is_new;
} linking;

static void report_bounce(const elem_finding *finding, elem_octets fed)
{
    const bounce_finding *self = (const bounce_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;

    (void)fed;
    if (self->is_event) {
        out->about.transfer = self->name.index;
        out->telling = TELLING_EVENT;
        bounces_warn(out, self->note, self->name.source, self->name.message);
        out->telling = TELLING_RECORD;
        return;
    }
    report_open(out, &delivery_late_bounce, NOWHERE, NULL);
    report_number(out, &delivery_account_of, NOWHERE, self->name.index);
    bounces_show(out, self->note);
    bounces_warn(out, self->note, self->name.source, self->name.message);
    report_close(out, &delivery_late_bounce, NOWHERE);
}

static void clear_bounce(elem_finding *finding)
{
    buffer_free(((bounce_finding *)finding)->note);
}

static void add_note(GString *notes, void *context)
{
    linking *work = context;

    work->is_new = bounce_add(notes, work->note);
}

static void link_recipient(const original *sent, const dsn_recipient *recipient, void *context)
{
    static const finding_class class = {.report = report_bounce, .clear = clear_bounce};
    linking *work = context;
    elem_tracker *tracker = work->tracker;

    work->links.original_frame = MAX(work->links.original_frame, sent->frame);
    tracker_settle_here(tracker, sent->notice_case);
    if (!dsn_has_failed(recipient))
        return;
    work->note = bounce_note(recipient, tracker->pass.packet.frame);
    work->is_new = false;

    bool noted = transfer_annotate(tracker, &sent->name, work->note->len, add_note, work);

    if (noted && !(tracker->tells_events && work->is_new)) {
        buffer_free(work->note);
        return;
    }

    bounce_finding *self = finding_new(tracker, &class, sizeof *self, &tracker->pass.packet);

    self->name = sent->name;
    self->note = work->note;
    self->is_event = noted;
    g_queue_push_tail(work->findings, self);
}

mail_links notifications_enter(elem_tracker *tracker, const pmul_reassembly *name,
                               elem_octets payload, GQueue *findings)
{
    originals known = {&tracker->past, tracker->decoder->seed};
    linking work = {
        .tracker = tracker, .findings = findings, .links.notice_case = tracker_open_case(tracker)};
    envelope found = envelope_find(payload, true);
    elem_octets mail = octets_from(payload, found.content);
    dsn notification;

    if (dsn_read(mail, &notification))
        originals_match(&known, &notification, link_recipient, &work);
    dsn_clear(&notification);
    originals_add(&known, &(original){*name, work.links.notice_case, tracker->pass.packet.frame},
                  octets_of(payload.data, found.end), mail);
    return work.links;
}
