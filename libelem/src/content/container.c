#include "content/container.h"

#include "base/lines.h"
#include "mail/emlx.h"
#include "mail/mail.h"
#include "mail/mbox.h"
#include "news/article.h"
#include "news/batch.h"

enum {
    ENOUGH_TO_TELL = 4096
};

typedef enum file_form {
    FORM_UNKNOWN,
    FORM_SINGLE,
    FORM_MBOX,
    FORM_RN,
    FORM_BATCH
} file_form;

/* Offsets count from the start of the file. */
struct container {
    container_handler *handler;
    void *context;
    bool splits_batches;
    uint64_t max_size;
    file_form form;
    GString *held;
    size_t held_from;
    size_t start;   /* of the current message */
    bool abandoned; /* that message, since its beginning was dropped */
    size_t searched;
    GString *restored;
    batch_splitter batch;
    size_t batch_from;
};

static size_t held_end(const container *self)
{
    return self->held_from + self->held->len;
}

static elem_octets pending(const container *self)
{
    return octets_from(octets_of_buffer(self->held), self->start - self->held_from);
}

static void hand_over(const container *self, contained message)
{
    if (message.is_too_large || message.text.size > self->max_size)
        message = (contained){.text = NO_OCTETS, .offset = self->start, .is_too_large = true};
    if (!self->abandoned)
        self->handler(&message, self->context);
}

/* INN stores an article as NNTP sends it: each leading dot is doubled, and a lone one ends it. */
static bool is_wire_format(elem_octets text)
{
    static const char end[] = "\r\n.\r\n";

    if (!octets_are(octets_from(text, text.size - MIN(text.size, strlen(end))), end) ||
        !article_detect(text))
        return false;
    for (size_t offset = 0; offset < text.size; offset = text_line_at(text, offset).next) {
        elem_octets rest = octets_from(text, offset);

        if (octets_begin(rest, ".") && !octets_begin(rest, "..") &&
            !(octets_begin(rest, ".\r\n") &&
              (rest.size == 3 || article_detect(octets_at(rest, (span){3, ENOUGH_TO_TELL})))))
            return false;
    }
    return true;
}

static void hand_over_wire(const container *self, elem_octets text, size_t base)
{
    for (size_t offset = 0; offset < text.size;) {
        contained message = {.offset = base + offset};

        text_read_dotted(g_string_truncate(self->restored, 0), text, &offset);
        message.text = octets_of_buffer(self->restored);
        hand_over(self, message);
    }
}

/* Hands over the current message, which takes `size` octets with all that frames it. */
static void take_message(container *self, size_t size)
{
    elem_octets saved = octets_of(pending(self).data, size);
    contained message = {.text = mail_without_preamble(saved)};

    message.offset = self->start + size - message.text.size;
    if (self->form == FORM_MBOX || self->form == FORM_RN) {
        message.text = mbox_restore(saved, mbox_preamble_of(saved), self->restored);
        message.is_in_mbox = self->form == FORM_MBOX;
    } else if (emlx_preamble_size(text_without_bom(saved)) > 0) {
        message.text = emlx_mail(text_without_bom(saved), &message.missing);
    }
    if (self->form == FORM_SINGLE && is_wire_format(message.text))
        hand_over_wire(self, message.text, message.offset);
    else
        hand_over(self, message);
    self->start += size;
    self->abandoned = false;
}

static size_t enough_to_tell(const container *self)
{
    return (size_t)MIN(ENOUGH_TO_TELL, self->max_size);
}

/* It looks no further, however much has come, so that the size of the pieces changes nothing. */
static void choose_form(container *self)
{
    elem_octets start = octets_at(pending(self), (span){0, enough_to_tell(self)});
    mbox_preamble preamble = mbox_preamble_of(start);
    elem_octets scheme = batch_scheme(octets_from(start, preamble.size));

    self->form = FORM_SINGLE;
    if (self->splits_batches && octets_are(scheme, "rnews")) {
        self->form = FORM_BATCH;
        self->batch_from = self->start += preamble.size;
        batch_skip(&self->batch, 0);
    } else if (scheme.size == 0 && (preamble.has_from || preamble.has_banner)) {
        self->form = preamble.has_from ? FORM_MBOX : FORM_RN;
        self->searched = self->start + preamble.size;
    }
}

static void split_batch(container *self, bool last)
{
    batch_entry entry;

    for (;;) {
        elem_octets window = pending(self);
        batch_supply supply = window.size > self->max_size ? SUPPLY_CRAMPED : SUPPLY_MORE;

        if (!batch_next(&self->batch, window, self->start - self->batch_from,
                        last ? SUPPLY_ALL : supply, &entry))
            return;
        self->abandoned = !entry.marked;
        take_message(self, entry.whole.length);
    }
}

static void split_mbox(container *self, bool last)
{
    size_t searched = self->searched - self->start;

    while (mbox_find_next(pending(self), &searched, last, self->form == FORM_RN)) {
        take_message(self, searched);
        searched = mbox_preamble_of(pending(self)).size;
    }
    self->searched = self->start + searched;
}

/* A batch in a pipe is not kept waiting for more than its first line. */
static bool begins_batch(elem_octets text)
{
    return octets_are(batch_scheme(text), "rnews") && text_line_at(text, 0).ended;
}

static void split(container *self, bool last)
{
    if (self->form == FORM_UNKNOWN &&
        (last || pending(self).size >= enough_to_tell(self) || begins_batch(pending(self))))
        choose_form(self);
    if (self->form == FORM_BATCH)
        split_batch(self, last);
    else if (self->form == FORM_MBOX || self->form == FORM_RN)
        split_mbox(self, last);
}

/* Drops `size` octets of the current message, so that the rest of it is passed over too. */
static void drop(container *self, size_t size)
{
    GString *kept = buffer_of(octets_from(pending(self), size));

    buffer_free(self->held);
    self->held = kept;
    self->held_from = self->searched = self->start += size;
    self->abandoned = true;
    batch_skip(&self->batch, self->start - self->batch_from);
}

void container_feed(container *self, elem_octets piece)
{
    if (self->start - self->held_from > self->held->len / 2) {
        g_string_erase(self->held, 0, (gssize)(self->start - self->held_from));
        self->held_from = self->start;
    }
    append_octets(self->held, piece);
    split(self, false);
    if (pending(self).size > self->max_size + ENOUGH_TO_TELL) {
        hand_over(self, (contained){.is_too_large = true});
        /* The next message may begin in what has not been searched yet. */
        drop(self, pending(self).size - ENOUGH_TO_TELL / 2);
    }
}

void container_flush(container *self)
{
    split(self, true);
    if (pending(self).size > 0)
        take_message(self, pending(self).size);
    self->searched = self->start;
}

void container_salvage(container *self)
{
    if (self->form == FORM_UNKNOWN)
        choose_form(self);
    /* At its end, a batch would hand over an entry that is short of its count. */
    split(self, self->form != FORM_BATCH);
}

void container_abandon(container *self, size_t lost)
{
    drop(self, pending(self).size + lost);
}

span container_pending(const container *self)
{
    return span_between(self->start, held_end(self));
}

container *container_new(bool splits_batches, uint64_t max_size, container_handler *handler,
                         void *context)
{
    container *self = g_new(container, 1);

    *self = (container){.handler = handler,
                        .context = context,
                        .splits_batches = splits_batches,
                        .max_size = max_size,
                        .held = g_string_new(NULL),
                        .restored = g_string_new(NULL)};
    return self;
}

void container_free(container *self)
{
    buffer_free(self->held);
    buffer_free(self->restored);
    batch_clear(&self->batch);
    g_free(self);
}
