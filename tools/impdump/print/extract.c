/* --extract: a file for each mail, article, document and other content. Nothing from the wire goes
 * into a file's name. */
#include "imp/fields.h"
#include "impdump/print/printer.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"
#include "mail/fields.h"
#include "mule/fields.h"
#include "news/fields.h"

typedef struct extractor {
    printer base;
    const char *folder;
    bool list_files;
    unsigned mails;
    unsigned smtp_mails;
    bool by_smtp;
    unsigned articles;
    unsigned documents;
    unsigned contents;
} extractor;

static void on_event(printer *base, const scene *at, const elem_event *event)
{
    extractor *self = (extractor *)base;
    GString *out = output_buffer();
    unsigned before_latest = self->documents - 1; /* a document's mail takes the same number */
    char *path;

    (void)at;
    if (event->field == &mail_smtp)
        self->by_smtp = event->kind == ELEM_EVENT_OPEN;
    if (event->field == &mail_content && self->by_smtp)
        path = save_numbered(self->folder, "smtp", &self->smtp_mails, "eml", event->value.octets);
    else if (event->field == &mail_content)
        path = save_numbered(self->folder, "mail", &self->mails, "eml", event->value.octets);
    else if (event->field == &news_content)
        path = save_numbered(self->folder, "article", &self->articles, "txt", event->value.octets);
    else if (event->field == &imp_document_content)
        path = save_numbered(self->folder, "document", &self->documents,
                             strcmp(event->text, "text/plain") == 0 ? "txt" : "elements",
                             event->value.octets);
    else if (event->field == &imp_document_mail)
        path = save_numbered(self->folder, "document", &before_latest, "eml", event->value.octets);
    else if (event->field == &mule_other_content)
        path = save_numbered(self->folder, "content", &self->contents,
                             strcmp(event->text, "text/plain") == 0 ? "txt" : "bin",
                             event->value.octets);
    else
        return;
    if (self->list_files) {
        text_escape(out, octets_of_string(path), TEXT_DISPLAY);
        if (event->label != NULL)
            g_string_append(g_string_append_c(out, '\t'), event->label);
        g_string_append_c(out, '\n');
    }
    g_free(path);
}

printer *extract_printer(elem_decoder *decoder, const char *folder, bool list_files)
{
    extractor *self = g_new(extractor, 1);

    *self = (extractor){.base.event = on_event, .folder = folder, .list_files = list_files};
    save_make_folder(folder);
    elem_decoder_set(decoder, ELEM_OPTION_EXTRACT, 1);
    elem_decoder_select(decoder, &mail_content, true);
    elem_decoder_select(decoder, &mail_smtp, true);
    elem_decoder_select(decoder, &news_content, true);
    elem_decoder_select(decoder, &imp_document_content, true);
    elem_decoder_select(decoder, &mule_other_content, true);
    return &self->base;
}
