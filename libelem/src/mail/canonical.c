#include "mail/canonical.h"

#include "mail/envelope.h"
#include "mail/mime.h"

enum {
    DEEPEST_PART = 32 /* one that lies deeper is taken as a whole */
};

typedef struct copy {
    GString *out;
    elem_octets mail;
    size_t done;
    bool is_binary;
} copy;

static void copy_lines(copy *self, size_t end)
{
    elem_octets text = octets_of(self->mail.data, end);

    while (self->done < end) {
        text_line line = text_line_at(text, self->done);

        append_octets(self->out, octets_at(text, line.content));
        append_string(self->out, line.ended ? "\r\n" : "");
        self->is_binary |= line.content.length > MAX_MAIL_LINE;
        self->done = line.next;
    }
}

static void keep_octets(copy *self, elem_octets body)
{
    self->is_binary = true;
    if (body.size == 0)
        return;

    span at = span_of(self->mail, body);

    /* RFC 2046 5.1.1: the line end before a boundary belongs to that, and is of the same kind. */
    if (span_end(at) < self->mail.size) {
        bool has_cr = at.length > 1 && body.data[at.length - 2] == '\r' &&
                      !text_line_at(self->mail, span_end(at)).bare_lf;

        at.length -= has_cr ? 2 : 1;
    }
    copy_lines(self, at.offset);
    append_octets(self->out, octets_at(self->mail, at));
    self->done = span_end(at);
}

static void keep_binary_parts(copy *self)
{
    mime_parts open[DEEPEST_PART];
    size_t depth = 0;

    for (elem_octets part = self->mail;;) {
        bool is_labelled = octets_are(mime_encoding_of(part), "binary");
        mime_parts inner =
            octets_begin(mime_type_of(part), "multipart/") ? mime_parts_of(part) : (mime_parts){0};

        self->is_binary |= is_labelled;
        if (mime_type_is(part, "message/rfc822") || mime_type_is(part, "message/global")) {
            part = header_body(part);
            continue;
        }
        if (inner.position < inner.body.size && depth < DEEPEST_PART)
            open[depth++] = inner;
        else if (is_labelled || octets_have(header_body(part), 0))
            keep_octets(self, header_body(part));
        while (depth > 0 && !mime_next_part(&open[depth - 1], &part))
            depth--;
        if (depth == 0)
            return;
    }
}

bool canonical_append(GString *out, elem_octets mail, bool keep_body)
{
    copy self = {out, mail, 0, octets_have(mail, 0)};

    if (keep_body)
        keep_octets(&self, header_body(mail));
    else
        keep_binary_parts(&self);
    copy_lines(&self, mail.size);
    return self.is_binary;
}
