#include "impdump/showing.h"

#include "lib/cli/cli.h"
#include "lib/cli/output.h"

static void print_event(showing *self, const elem_event *event)
{
    scene *at = &self->at;
    telling how = self->decoder->telling;

    if (self->choice != NULL) {
        at->is_chosen = selection_admits(self->choice, event);
        if (how == TELLING_AGAIN && selection_hid_event(self->choice))
            how = TELLING_RECORD;
    }
    /* A later packet may overturn an event, so only the record counts. */
    self->has_fault |=
        how != TELLING_EVENT && at->is_chosen && event->field->severity >= self->failing;
    for (size_t i = 0; i < self->printer_count; i++) {
        printer *output = self->printers[i];

        if ((at->is_chosen || output->sees_all) &&
            (how == TELLING_RECORD || output->shows_events == (how == TELLING_EVENT)))
            output->event(output, at, event);
    }
    output_pace();
}

static void on_event(const elem_event *event, void *context)
{
    showing *self = context;
    scene *at = &self->at;

    if (event->kind == ELEM_EVENT_ENTER) {
        if (++at->source_count < MAX_SOURCES)
            at->sources[at->source_count] =
                (source){event->label, event->value.octets, event->offset};
    } else if (event->kind == ELEM_EVENT_LEAVE) {
        at->source_count--;
    } else if (self->on_trial) {
        selection_note(self->choice, at, event);
    } else {
        print_event(self, event);
    }
}

void showing_init(showing *self, bool strict)
{
    *self = (showing){.decoder = elem_decoder_new(on_event, self),
                      .at.is_chosen = true,
                      .failing = strict ? ELEM_SEVERITY_WARNING : ELEM_SEVERITY_ERROR};
    self->at.decoder = self->decoder;
    elem_decoder_select(self->decoder, NULL, false);
}

static void tried_init(tried_unit *tried)
{
    trial_init(&tried->result);
    tried->frames = g_array_new(FALSE, FALSE, sizeof(uint32_t));
}

static void tried_clear(tried_unit *tried)
{
    trial_clear(&tried->result);
    g_array_unref(tried->frames);
}

void showing_filter(showing *self, filter *wanted, bool is_live)
{
    self->choice = selection_new(self->decoder, wanted, is_live);
    self->datagram = g_string_new(NULL);
    tried_init(&self->present);
    tried_init(&self->pdu);
}

void showing_add_printer(showing *self, printer *output)
{
    g_assert(self->printer_count < MAX_PRINTERS);
    self->printers[self->printer_count++] = output;
    self->shows_all |= output->sees_all;
    if (output->origins != NULL)
        self->origins = output->origins;
}

bool showing_can_be_copied(const showing *self)
{
    for (size_t i = 0; i < self->printer_count; i++) {
        if (self->printers[i]->copy == NULL)
            return false;
    }
    return self->choice == NULL;
}

void showing_copy(showing *copy, const showing *self)
{
    *copy = *self;
    copy->decoder = decoder_copy(self->decoder, copy);
    copy->at.decoder = copy->decoder;
    for (size_t i = 0; i < self->printer_count; i++)
        copy->printers[i] = self->printers[i]->copy(self->printers[i]);
}

void showing_clear_copy(showing *copy)
{
    showing_finish(copy, NULL);
    elem_decoder_free(copy->decoder);
}

static void set_scene(showing *self, const unit *found)
{
    self->at.packet = found->packet;
    self->at.ends = found->ends;
    self->at.late = found->late;
}

static void report_unit(const showing *self, const unit *found)
{
    if (found->finding != NULL)
        elem_finding_report(found->finding, found->data);
    else
        elem_decode(self->decoder, found->kind, found->data.data, found->data.size);
}

void showing_print(showing *self, const unit *found)
{
    const char *present = self->at.input;

    self->at.input = found->input != NULL ? found->input : present;
    set_scene(self, found);
    report_unit(self, found);
    for (size_t i = 0; i < self->printer_count; i++) {
        if (self->printers[i]->end_unit != NULL)
            self->printers[i]->end_unit(self->printers[i], &self->at);
    }
    self->at.input = present;
}

static void try_unit(showing *self, const unit *found)
{
    tried_unit *tried = &self->present;

    tried->shown = *found;
    set_scene(self, found);
    selection_begin_trial(self->choice, &tried->result, &self->at);
    self->on_trial = true;
    report_unit(self, found);
    self->on_trial = false;
    selection_end_trial(self->choice);
    g_array_set_size(tried->frames, 0);
    if (self->origins != NULL && found->packet.frame != 0 &&
        (tried->result.is_pdu || tried->result.messages->len > 0))
        provenance_take(self->origins, found->packet.frame, found->late, tried->frames);
}

static void print_judged(showing *self, tried_unit *tried)
{
    if (tried->result.is_chosen || self->shows_all) {
        selection_replay(self->choice, &tried->result);
        self->at.frames = tried->frames;
        showing_print(self, &tried->shown);
    }
    g_clear_pointer(&tried->shown.finding, elem_finding_free);
}

void showing_end_packet(showing *self)
{
    if (self->pdu.shown.finding == NULL)
        return;
    selection_judge(self->choice, &self->pdu.result, NULL);
    print_judged(self, &self->pdu);
}

static void hold_pdu(showing *self)
{
    tried_unit spare = self->pdu;

    self->pdu = self->present;
    self->present = spare;
    self->pdu.shown.data = octets_of_buffer(buffer_set(self->datagram, self->pdu.shown.data));
}

void showing_take(showing *self, const unit *found)
{
    if (self->choice == NULL) {
        showing_print(self, found);
        elem_finding_free(found->finding);
        return;
    }
    try_unit(self, found);

    trial *result = &self->present.result;
    bool has_messages = result->messages->len > 0;
    bool follows_pdu = self->pdu.shown.finding != NULL && has_messages && !result->is_pdu &&
                       found->packet.frame == self->pdu.shown.packet.frame;

    if (!follows_pdu)
        showing_end_packet(self);
    if (result->is_pdu && !has_messages && found->finding != NULL) {
        hold_pdu(self);
        return;
    }
    selection_judge(self->choice, result, follows_pdu ? &self->pdu.result : NULL);
    if (follows_pdu)
        print_judged(self, &self->pdu);
    print_judged(self, &self->present);
}

int showing_finish(showing *self, const capture_notes *notes)
{
    int status = self->has_fault ? EXIT_FAULTY_INPUT : EXIT_DONE;

    for (size_t i = 0; i < self->printer_count; i++) {
        if (self->printers[i]->finish != NULL)
            self->printers[i]->finish(self->printers[i], notes);
        status = MAX(status, self->printers[i]->has_failed ? EXIT_FAULTY_INPUT : EXIT_DONE);
        g_free(self->printers[i]);
    }
    output_flush();
    if (self->choice != NULL) {
        int doubt = selection_finish(self->choice, self->origins != NULL);

        status = MAX(status, doubt);
        tried_clear(&self->present);
        tried_clear(&self->pdu);
        buffer_free(self->datagram);
    }
    return status;
}
