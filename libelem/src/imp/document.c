#include "imp/document.h"

#include "element/value.h"
#include "imp/expand.h"
#include "imp/fields.h"
#include "news/carried.h"

/* RFC 767 gives a document's header as pairs. */
static void show_subject(const imp_bag *bag, const imp_value *document)
{
    static const char *const names[] = {"SUBJECT", NULL};
    imp_value subject;

    if (!value_is(document, ELEM_PROPLIST) || !wants(bag->out, &imp_document_subject))
        return;
    imp_find_pairs(bag, document, names, &subject);
    /* A subject that is a reference could be any size, in any number of documents. */
    if (value_is_string(&subject))
        report_octets(bag->out, &imp_document_subject, value_data_span(&subject),
                      subject.element.data);
}

static void show_texts(const imp_bag *bag, const imp_value *document)
{
    size_t offset = document->element.offset;

    while (wants(bag->out, &imp_document_text) && offset < document->end) {
        imp_value value = imp_value_at(bag, offset);

        if (value_is(&value, ELEM_TEXT))
            report_octets(bag->out, &imp_document_text, value_data_span(&value),
                          value.element.data);
        offset = value.readable ? offset + value.element.size : value.end;
    }
}

/* A TEXT is exported as its characters, and anything else as elements that stand by themselves. */
static void show_content(const imp_bag *bag, const imp_message *message, const imp_value *document)
{
    elem_decoder *out = bag->out;
    bool is_text = value_is(document, ELEM_TEXT);
    span at = is_text ? value_data_span(document) : value_span(document);
    elem_option limit;

    if (!wants(out, &imp_document_content) || document->damaged)
        return;

    bool expand = !is_text && bag->escaping && !bag->unsound && imp_expansion_fits(bag, &limit);
    GBytes *copy = expand ? imp_expand(bag, at) : NULL;
    GString *recipient = report_buffer(out);

    imp_append_box(recipient, &message->mailbox);
    report_event(out, &(elem_event){
                          .field = &imp_document_content,
                          .offset = at.offset,
                          .length = at.length,
                          .value.octets = expand ? octets_of_bytes(copy) : octets_at(bag->data, at),
                          .label = recipient->str,
                          .text = is_text ? "text/plain" : "application/x-imp-elements",
                      });
    g_bytes_unref(copy);
}

/* The index has counted the copies of shared documents, but only under a plain name DOC. */
static bool may_look_inside(imp_bag *bag, const imp_value *written)
{
    if (!value_is(written, ELEM_S_REF))
        return true;
    if (imp_ref_at(bag, written->element.offset)->site.whole)
        return bag->document_copies <= bag->out->limits[ELEM_OPTION_MAX_SIZE];
    return imp_follow(bag, *written).readable;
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

void document_show(imp_bag *bag, const imp_message *message, const GArray *news)
{
    elem_decoder *out = bag->out;
    const imp_value *written = &message->parts[PART_DOC];
    imp_value document = imp_resolve(bag, *written);
    bool shared = value_is(written, ELEM_S_REF);

    if (!document.readable)
        return;
    if (wants(out, &imp_document)) {
        GString *text = report_buffer(out);

        value_append_typed(text, &document.element);
        report_open(out, &imp_document, value_span(written), text->str);
    }
    report_number(out, &imp_document_size, NOWHERE, value_span(&document).length);
    if (shared)
        report_number(out, &imp_document_shared, value_span(&document),
                      bag->base + document.element.offset);
    if (may_look_inside(bag, written)) {
        show_subject(bag, &document);
        show_texts(bag, &document);
        show_content(bag, message, &document);
        if (is_news(&document, shared))
            news_show(out, bag->data, document.element.data, CARRIER_IMP, news);
    }
    report_close(out, &imp_document, value_span(written));
}
