#include "impdump/selection.h"

#include "delivery/fields.h"
#include "imp/fields.h"
#include "lib/cli/cli.h"
#include "pmul/fields.h"

#include <inttypes.h>

/* What is kept of each transfer and transaction, for the records and events that follow it. */
enum {
    MARK_TESTED = 1,
    MARK_CHOSEN = 2,
    MARK_HID_EVENT = 4
};

enum {
    EVIDENCE_ROOM = 256
};

typedef struct candidate {
    const char *evidence;
    topic about;
    uint32_t errors;
    bool is_chosen;
} candidate;

struct selection {
    elem_decoder *decoder;
    filter *wanted;
    bool needs_hindsight;
    bool is_live;
    /* The printers' during a trial, and otherwise the filter's. */
    bool other_fields[FIELD_ID_LIMIT];
    GArray *transfers; /* an octet of marks by each index */
    GArray *transactions;
    trial *tried;
    const trial *replayed;
    candidate message;
    GString *evidence; /* of that message */
    size_t depth;      /* a mail inside a MULE message is the same message */
    guint next;        /* the message that a replay comes to next */
    uint64_t errors_left_out;
    uint64_t tested_early;
    uint64_t lone_packets; /* that were chosen, and have no message */
    bool chose_message;
};

void trial_init(trial *self)
{
    *self = (trial){.context = g_string_new(NULL),
                    .messages = g_array_new(FALSE, FALSE, sizeof(candidate)),
                    .evidence = g_string_chunk_new(EVIDENCE_ROOM)};
}

void trial_clear(trial *self)
{
    buffer_free(self->context);
    g_array_unref(self->messages);
    g_string_chunk_free(self->evidence);
}

static void swap_fields(selection *self)
{
    bool present[FIELD_ID_LIMIT];

    memcpy(present, self->decoder->wanted, sizeof present);
    memcpy(self->decoder->wanted, self->other_fields, sizeof present);
    memcpy(self->other_fields, present, sizeof present);
}

selection *selection_new(elem_decoder *decoder, filter *wanted, bool is_live)
{
    static const elem_field *const needed[] = {&pmul_protocol, &delivery_transfer,
                                               &delivery_account_of, &imp_transaction_index};
    selection *self = g_new(selection, 1);
    const elem_field *field;

    *self = (selection){.decoder = decoder,
                        .wanted = wanted,
                        .needs_hindsight = filter_later_field(wanted) != NULL,
                        .is_live = is_live,
                        .transfers = g_array_new(FALSE, TRUE, 1),
                        .transactions = g_array_new(FALSE, TRUE, 1),
                        .evidence = g_string_new(NULL)};
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    swap_fields(self);
    select_flagged(decoder, ELEM_FIELD_MESSAGE);
    filter_select(wanted, decoder);
    for (size_t i = 0; i < G_N_ELEMENTS(needed); i++)
        elem_decoder_select(decoder, needed[i], true);
    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (field->severity == ELEM_SEVERITY_ERROR)
            elem_decoder_select(decoder, field, true);
    }
    swap_fields(self);
    return self;
}

void selection_begin_trial(selection *self, trial *record, const scene *at)
{
    if (record->messages->len > 0)
        g_string_chunk_clear(record->evidence);
    *record = (trial){.context = record->context,
                      .messages = g_array_set_size(record->messages, 0),
                      .evidence = record->evidence};
    filter_begin(self->wanted, record->context);
    filter_note_packet(self->wanted, record->context, at);
    self->tried = record;
    self->decoder->about = (topic){0};
    swap_fields(self);
}

/* In Wireshark a mail's frame has a PDU too, and so `mule.stream`. Here its unit may lack one. */
static void note_transfer(selection *self, GString *evidence, const scene *at, uint32_t index)
{
    filter_note(self->wanted, evidence, at,
                &(elem_event){.field = &pmul_stream, .value.number = index});
}

void selection_note(selection *self, const scene *at, const elem_event *event)
{
    const elem_field *field = event->field;
    bool is_message = (field->flags & ELEM_FIELD_MESSAGE) != 0;
    trial *unit = self->tried;

    if (is_message && event->kind == ELEM_EVENT_OPEN && self->depth++ == 0) {
        self->message = (candidate){0};
        filter_begin(self->wanted, self->evidence);
    }

    GString *evidence = self->depth > 0 ? self->evidence : unit->context;
    topic *about = self->depth > 0 ? &self->message.about : &unit->about;

    filter_note(self->wanted, evidence, at, event);
    if (field == &delivery_transfer || field == &delivery_account_of) {
        about->transfer = (uint32_t)event->value.number;
        note_transfer(self, evidence, at, about->transfer);
    } else if (field == &imp_transaction_index) {
        about->transaction = (uint32_t)event->value.number;
    } else if (field->severity == ELEM_SEVERITY_ERROR && !scene_is_event(at)) {
        ++*(self->depth > 0 ? &self->message.errors : &unit->errors);
    } else if (scene_is_event(at)) {
        note_transfer(self, evidence, at, self->decoder->about.transfer);
    }
    unit->is_pdu |= field == &pmul_protocol;
    unit->is_event |= scene_is_event(at);
    if (is_message && event->kind == ELEM_EVENT_CLOSE && --self->depth == 0) {
        self->message.evidence = g_string_chunk_insert_const(unit->evidence, evidence->str);
        g_array_append_val(unit->messages, self->message);
    }
}

void selection_end_trial(selection *self)
{
    topic told = self->decoder->about;

    if (told.transfer != 0 || told.transaction != 0)
        self->tried->about = told;
    swap_fields(self);
}

/* NULL if it is about neither a transfer nor a transaction. */
static uint8_t *marks_of(const selection *self, topic about)
{
    GArray *marks = about.transfer != 0 ? self->transfers : self->transactions;
    uint32_t index = about.transfer != 0 ? about.transfer : about.transaction;

    if (index == 0)
        return NULL;
    g_array_set_size(marks, MAX(marks->len, index + 1));
    return &g_array_index(marks, uint8_t, index);
}

/* What is said of a message after it was tested goes where the message went. */
static bool judge_alone(selection *self, const trial *unit)
{
    uint8_t *marks = marks_of(self, unit->about);
    bool matches = filter_accepts(self->wanted, unit->context->str, unit->context->str);
    bool was_tested = marks != NULL && (*marks & MARK_TESTED) != 0;
    bool is_chosen = was_tested ? (*marks & MARK_CHOSEN) != 0 : matches;

    if (self->needs_hindsight && self->is_live)
        is_chosen |= matches;
    else if (self->needs_hindsight && was_tested && !unit->is_event)
        self->tested_early++;
    if (marks != NULL && unit->is_event && !is_chosen)
        *marks |= MARK_HID_EVENT;
    return is_chosen;
}

void selection_judge(selection *self, trial *unit, trial *pdu)
{
    if (pdu != NULL)
        filter_join(unit->context, pdu->context);
    if (unit->messages->len == 0)
        unit->is_chosen = judge_alone(self, unit);
    self->lone_packets += unit->is_pdu && unit->is_chosen;
    for (guint i = 0; i < unit->messages->len; i++) {
        candidate *message = &g_array_index(unit->messages, candidate, i);
        uint8_t *marks = marks_of(self, message->about);

        message->is_chosen = filter_accepts(self->wanted, message->evidence, unit->context->str);
        unit->is_chosen |= message->is_chosen;
        self->chose_message |= message->is_chosen;
        self->errors_left_out += message->is_chosen ? 0 : message->errors;
        if (marks != NULL)
            *marks |= message->is_chosen ? MARK_TESTED | MARK_CHOSEN : MARK_TESTED;
    }
    if (!unit->is_chosen)
        self->errors_left_out += unit->errors + (pdu != NULL ? pdu->errors : 0);
    if (pdu != NULL)
        pdu->is_chosen = unit->is_chosen;
}

void selection_replay(selection *self, const trial *unit)
{
    self->replayed = unit;
    self->next = 0;
}

bool selection_admits(selection *self, const elem_event *event)
{
    const GArray *messages = self->replayed->messages;
    bool is_message = (event->field->flags & ELEM_FIELD_MESSAGE) != 0;

    if (is_message && event->kind == ELEM_EVENT_OPEN && self->depth++ == 0)
        self->message = self->next < messages->len
                            ? g_array_index(messages, candidate, self->next++)
                            : (candidate){0};

    bool is_chosen = self->depth > 0 ? self->message.is_chosen : self->replayed->is_chosen;

    self->depth -= is_message && event->kind == ELEM_EVENT_CLOSE;
    return is_chosen;
}

bool selection_hid_event(const selection *self)
{
    const uint8_t *marks =
        marks_of(self, self->depth > 0 ? self->message.about : self->replayed->about);

    return marks != NULL && (*marks & MARK_HID_EVENT) != 0;
}

static bool shows_packets(const elem_decoder *decoder)
{
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (field->id / VOCABULARY_MAX_ROWS == pmul_protocol.id / VOCABULARY_MAX_ROWS &&
            field->type != ELEM_TYPE_DIAGNOSTIC && wants(decoder, field))
            return true;
    }
    return false;
}

int selection_finish(selection *self, bool writes_capture)
{
    uint64_t undecided = filter_undecided(self->wanted);
    bool is_sure = self->errors_left_out + self->tested_early + undecided == 0;

    if (self->lone_packets > 0 && !self->chose_message &&
        (writes_capture || !shows_packets(self->decoder)))
        cli_say("the filter matches no message, but P_MUL packets: %" PRIu64
                "; the tree shows them, and so does -e p_mul.pdu_type",
                self->lone_packets);
    /* What could not be read could not match either. */
    if (self->errors_left_out > 0)
        cli_say("errors in what the filter left out: %" PRIu64 "; --check without -Y shows them",
                self->errors_left_out);
    if (self->tested_early > 0)
        cli_say("messages that were tested before %s was known, and may be wrongly chosen or left "
                "out: %" PRIu64 "; name only captures, and raise --max-state",
                filter_later_field(self->wanted)->name, self->tested_early);
    if (undecided > 0)
        cli_say("values on which a regular expression was given up as too costly, and taken not to "
                "match: %" PRIu64,
                undecided);
    filter_free(self->wanted);
    g_array_unref(self->transfers);
    g_array_unref(self->transactions);
    buffer_free(self->evidence);
    g_free(self);
    return is_sure ? EXIT_DONE : EXIT_FAULTY_INPUT;
}
