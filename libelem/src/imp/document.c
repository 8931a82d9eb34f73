#include "imp/document.h"

#include "element/value.h"
#include "imp/document_form_show.h"
#include "imp/document_mail.h"
#include "imp/expand.h"
#include "imp/fields.h"
#include "imp/rules.h"
#include "imp/walk.h"
#include "news/carried.h"

/* The document of one message. */
typedef struct document_view {
    imp_bag *bag;
    const imp_message *message;
    imp_value document;
    span written; /* where it, or the reference to it, stands */
    place where;
} document_view;

/* Any PROPLIST may have one, whether or not the rest is as RFC 767 has it. */
static void show_subject(const document_reader *reader, const imp_value *document)
{
    static const char *const names[] = {"SUBJECT", NULL};
    imp_value subject;

    if (!wants(reader->bag->out, &imp_document_subject))
        return;
    document_find_pairs(reader, document, names, &subject);
    if (value_is_string(&subject))
        report_octets(reader->bag->out, &imp_document_subject, value_data_span(&subject),
                      subject.element.data);
}

static void show_texts(const document_reader *reader, const imp_value *document)
{
    elem_decoder *out = reader->bag->out;
    imp_walk walk = imp_walk_over(reader->bag, value_span(document));
    imp_value value;

    while (wants(out, &imp_document_text) && imp_walk_next(&walk, &value)) {
        if (value_is(&value, ELEM_TEXT)) {
            report_octets(out, &imp_document_text, value_data_span(&value), value.element.data);
        } else if (value_is(&value, ELEM_S_REF)) {
            value = document_resolve(reader, value);
            if (value.readable)
                imp_walk_enter(&walk, &value);
        }
    }
    imp_walk_clear(&walk);
}

static void report_too_large(const document_view *self, elem_option limit, const char *what)
{
    elem_decoder *out = self->bag->out;
    bool was_mute = out->mute_diagnostics;

    /* The walk that reports the faults of an expanded bag exports nothing, and so misses this. */
    out->mute_diagnostics = false;
    report_limit(out, out->extract ? &imp_limit : &imp_share_not_copied, self->written,
                 &self->where, limit, what);
    out->mute_diagnostics = was_mute;
}

/* The fault itself has its own diagnostic. This says that a file is missing because of it. */
static void report_not_extracted(const document_view *self, const char *found)
{
    if (self->bag->out->extract)
        report_fault(self->bag->out, &imp_not_extracted, self->written, &self->where,
                     "expected a document that can stand by itself, found %s", found);
}

static void export(const document_view *self, const elem_field *field, span at, elem_octets octets,
                   const char *media_type)
{
    elem_decoder *out = self->bag->out;
    GString *recipient = report_buffer(out);

    imp_append_box(recipient, &self->message->mailbox);
    report_event(out, &(elem_event){.field = field,
                                    .offset = at.offset,
                                    .length = at.length,
                                    .value.octets = octets,
                                    .label = recipient->str,
                                    .text = media_type});
}

/*
 * A TEXT is exported as its characters, and anything else as elements that stand by themselves.
 * False if that was wanted and could not be done.
 */
static bool show_content(const document_view *self)
{
    const imp_value *document = &self->document;
    GBytes *closed = NULL;

    if (!wants(self->bag->out, &imp_document_content))
        return true;
    if (value_is(document, ELEM_TEXT)) {
        export(self, &imp_document_content, value_data_span(document), document->element.data,
               "text/plain");
        return true;
    }

    closure result =
        document->damaged ? CLOSURE_IMPOSSIBLE : imp_close(self->bag, document, &closed);

    switch (result) {
    case CLOSURE_DONE:
        export(self, &imp_document_content, value_span(document), octets_of_bytes(closed),
               "application/x-imp-elements");
        break;
    case CLOSURE_IMPOSSIBLE:
        report_not_extracted(self, document->damaged ? "one that has lost members"
                                                     : "a reference that leads to no sound data");
        break;
    case CLOSURE_TOO_LARGE:
        report_too_large(self, ELEM_OPTION_MAX_SIZE, "what it takes from outside itself");
        break;
    case CLOSURE_TOO_DEEP:
        report_too_large(self, ELEM_OPTION_MAX_DEPTH, "what it takes from outside itself");
        break;
    }
    g_bytes_unref(closed);
    return result == CLOSURE_DONE;
}

static void show_mail(const document_view *self, const document_form *form)
{
    imp_bag *bag = self->bag;
    uint64_t limit = bag->out->limits[ELEM_OPTION_MAX_SIZE];
    GString *mail = g_string_new(NULL);

    if (form->reader->follows && bag->spent.mails < limit &&
        document_append_mail(mail, form, (size_t)(limit - bag->spent.mails)))
        export(self, &imp_document_mail, value_span(&self->document), octets_of_buffer(mail),
               "message/rfc822");
    else
        report_too_large(self, ELEM_OPTION_MAX_SIZE, "writing it as a mail");
    bag->spent.mails += mail->len;
    buffer_free(mail);
}

/* Whether any field is wanted from `first` to `last` in the table. */
static bool wants_any(const elem_decoder *out, const elem_field *first, const elem_field *last)
{
    return !out->mute_fields &&
           memchr(&out->wanted[first->id], 1, last->id + 1 - first->id) != NULL;
}

static bool wants_fields(const elem_decoder *out)
{
    return wants_any(out, &imp_document_subject, &imp_document_text) ||
           wants_any(out, &imp_document_date, &imp_pointer_format);
}

/* `form` is NULL if the document is not in that of RFC 767. */
static void show_fields(const document_view *self, const document_reader *reader,
                        const document_form *form)
{
    show_subject(reader, &self->document);
    if (form != NULL)
        form_show(form);
    show_texts(reader, &self->document);
    if (!reader->follows)
        report_limit(self->bag->out, &imp_share_not_copied, self->written, &self->where,
                     ELEM_OPTION_MAX_SIZE,
                     "showing the fields of its shared data at each reference");
}

static void show_inside(const document_view *self)
{
    elem_decoder *out = self->bag->out;

    if (!wants_fields(out) && !wants(out, &imp_document_mail)) {
        show_content(self);
        return;
    }

    document_reader reader = document_reader_for(self->bag, &self->document);
    document_form form;
    bool has_form = form_read(&form, &reader, &self->document);

    if (wants_fields(out))
        show_fields(self, &reader, has_form ? &form : NULL);
    if (show_content(self) && has_form && wants(out, &imp_document_mail))
        show_mail(self, &form);
}

static void open_document(const document_view *self)
{
    elem_decoder *out = self->bag->out;

    if (wants(out, &imp_document)) {
        GString *text = report_buffer(out);

        value_append_typed(text, &self->document.element);
        report_open(out, &imp_document, self->written, text->str);
    }
    report_number(out, &imp_document_size, NOWHERE, value_span(&self->document).length);
}

/*
 * The index has counted the copies of shared documents, but only under a plain name DOC, and only
 * once for a message that is itself shared.
 */
static bool may_look_inside(imp_bag *bag, const imp_value *written)
{
    uint64_t limit = bag->out->limits[ELEM_OPTION_MAX_SIZE];

    if (!value_is(written, ELEM_S_REF))
        return true;
    if (!imp_ref_at(bag, written->element.offset)->site.whole)
        return imp_follow(bag, *written).readable;
    if (bag->document_copies > limit)
        return false;

    imp_value document = imp_resolve(bag, *written);

    bag->spent.copies += value_span(&document).length;
    bag->followed_too_far |= bag->spent.copies > limit;
    return bag->spent.copies <= limit;
}

/* What inflating costs has not been counted, so that is done once, where the document stands. */
static bool is_news(const imp_value *document, bool shared)
{
    return value_is(document, ELEM_TEXT) && news_detect(document->element.data) &&
           !(shared && news_is_compressed(document->element.data));
}

GArray *document_enter_news(elem_tracker *tracker, imp_bag *bag, const imp_message *message)
{
    const imp_value *written = &message->parts[PART_DOC];
    imp_value document = imp_resolve(bag, *written);

    if (!document.readable || !may_look_inside(bag, written) ||
        !is_news(&document, value_is(written, ELEM_S_REF)))
        return NULL;
    return news_enter(tracker, document.element.data, CARRIER_IMP);
}

void document_show(imp_bag *bag, const imp_message *message, const place *where, const GArray *news)
{
    elem_decoder *out = bag->out;
    const imp_value *written = &message->parts[PART_DOC];
    imp_value document = imp_resolve(bag, *written);
    bool shared = value_is(written, ELEM_S_REF);
    document_view self = {bag, message, document, value_span(written), place_named(where, "DOC")};

    if (!document.readable) {
        if (written->present)
            report_not_extracted(&self, "one that cannot be read");
        return;
    }
    open_document(&self);
    if (shared)
        report_number(out, &imp_document_shared, value_span(&document),
                      bag->base + document.element.offset);
    if (may_look_inside(bag, written)) {
        show_inside(&self);
        if (is_news(&document, shared))
            news_show(out, bag->data, document.element.data, CARRIER_IMP, news);
    }
    report_close(out, &imp_document, value_span(written));
}

void document_show_alone(imp_bag *bag)
{
    imp_value document = imp_value_at(bag, bag->start);
    document_view self = {.bag = bag,
                          .document = document,
                          .written = value_span(&document),
                          .where = {NULL, octets_of_string("element"), 1}};
    document_reader reader = document_reader_for(bag, &document);
    document_form form;

    if (!form_read(&form, &reader, &document))
        return;
    open_document(&self);
    if (wants_fields(bag->out))
        show_fields(&self, &reader, &form);
    report_close(bag->out, &imp_document, self.written);
}
