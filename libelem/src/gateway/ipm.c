#include "gateway/ipm.h"

#include "gateway/body_part.h"
#include "gateway/heading.h"
#include "gateway/military.h"
#include "gateway/names.h"
#include "mail/draft.h"
#include "mail/mime.h"
#include "mixer/keywords.h"

enum {
    DEEPEST_MESSAGE = 30, /* each takes three levels of BER; what lies deeper is carried whole */
    LONGEST_SUBTYPE = 64
};

typedef enum body_kind {
    BODY_ONE_PART,
    BODY_WHOLE, /* encapsulated, though it has parts */
    BODY_MESSAGE,
    BODY_MULTIPART
} body_kind;

/* An IPM whose body is being written. Its heading comes last, with the headers that are left. */
typedef struct open_ipm {
    entity e;
    bool is_message; /* and not just a multipart in another */
    size_t start;
    GString *members;    /* of the heading */
    GString *extensions; /* likewise */
    mime_parts parts;
    elem_octets forwarded; /* the mail that is its body, until that is opened */
    bool is_digest;
} open_ipm;

typedef struct writer {
    conversion *c;
    GString *out;
    bool is_returned;
    size_t depth;
    open_ipm open[DEEPEST_MESSAGE];
} writer;

static elem_octets subtype_of(const entity *e)
{
    return octets_from(mime_type_of(e->text), strlen("multipart/"));
}

static bool is_forwarded(const entity *e, bool in_digest)
{
    return mime_type_is(e->text, "message/rfc822") ||
           (in_digest && mime_type_of(e->text).size == 0);
}

static body_kind kind_of(const writer *w, const entity *e, bool in_digest)
{
    mime_parts parts = mime_parts_of(e->text);
    elem_octets subtype = subtype_of(e);
    elem_octets first;

    if (!is_forwarded(e, in_digest) && !octets_begin(mime_type_of(e->text), "multipart/"))
        return BODY_ONE_PART;
    if (w->depth == DEEPEST_MESSAGE || !is_unencoded(e))
        return BODY_WHOLE;
    if (is_forwarded(e, in_digest))
        return BODY_MESSAGE;
    if (!mime_next_part(&parts, &first) || subtype.size > LONGEST_SUBTYPE ||
        !text_is_ascii(subtype))
        return BODY_WHOLE;

    /* Sections 7.3 and 7.4. In 1984 nothing else could tell the subtype. */
    bool should_stay = octets_are(subtype, "signed") || octets_are(subtype, "encrypted") ||
                       (w->c->gw->of_1984 && !octets_are(subtype, "mixed") && !w->is_returned);

    if (should_stay && draft_can_hold(header_body(e->text)))
        return BODY_WHOLE;
    if (should_stay)
        remark(w->c, REMARK_CHANGE, "IA5 text cannot hold this %s whole, so it is taken apart",
               text_quote(mime_type_of(e->text)).text);
    return BODY_MULTIPART;
}

/* Section 6.6. */
static void put_multipart_subject(GString *out, elem_octets subtype)
{
    static const char *const subtypes[] = {"mixed", "alternative", "digest", "parallel", NULL};
    static const char *const subjects[] = {"Multipart Message",
                                           "Alternative Body Parts containing the same information",
                                           "Message Digest", "Body Parts interpreted in parallel"};
    int known = text_keyword(subtype, subtypes);
    size_t start = out->len;

    g_string_append(out, subjects[MAX(known, 0)]);
    if (known < 0)
        g_string_append_printf(out, " (%.*s)", (int)subtype.size, (const char *)subtype.data);
    ber_enclose(out, start, BER_TELETEX_STRING);
    ber_wrap(out, start, SUBJECT);
}

/* Whether a body of these parts would be taken for multipart/mixed anyway (section 2.2). */
static bool is_plainly_mixed(const entity *e)
{
    mime_parts parts = mime_parts_of(e->text);
    size_t count = 0;
    bool is_digest = true;

    for (elem_octets part; mime_next_part(&parts, &part); count++)
        is_digest &= mime_type_is(part, "message/rfc822");
    return octets_are(subtype_of(e), "mixed") && count > 1 && !is_digest;
}

static void open_multipart(const writer *w, open_ipm *ipm)
{
    size_t start = ipm->extensions->len;

    ipm->parts = mime_parts_of(ipm->e.text);
    ipm->is_digest = octets_are(subtype_of(&ipm->e), "digest");
    /* A report has the notification's own headers in an extension. */
    if (w->is_returned && w->depth == 1 && !w->c->gw->of_1984)
        entity_take(&ipm->e, "Content-Type");
    drop_parameters(w->c, &ipm->e, "boundary");
    if (w->c->gw->of_1984 || (ipm->is_message && is_plainly_mixed(&ipm->e)))
        return;
    ber_put(ipm->extensions, BER_IA5_STRING, subtype_of(&ipm->e));
    if (!ipm->is_message)
        ber_put(ipm->extensions, BER_BOOLEAN, octets_of("\0", 1));
    ber_wrap(ipm->extensions, start, BER_SEQUENCE);
    wrap_heading_extension(ipm->extensions, start, OID_MULTIPART);
}

static open_ipm *push(writer *w, entity e, bool is_message)
{
    open_ipm *ipm = &w->open[w->depth++];

    *ipm = (open_ipm){.e = e,
                      .is_message = is_message,
                      .start = w->out->len,
                      .members = g_string_new(NULL),
                      .extensions = g_string_new(NULL)};
    return ipm;
}

static void open_message(writer *w, entity e)
{
    conversion *c = w->c;
    open_ipm *ipm = push(w, e, true);
    bool is_military = !c->gw->of_1984 && has_military_header(&e);

    c->is_military |= is_military;
    discard_unmapped(c, &e);
    take_heading(c, ipm->members, &e);
    if (!c->gw->of_1984)
        take_heading_extensions(c, ipm->extensions, &e);
    if (is_military)
        take_military_extensions(c, ipm->extensions, &e);
    entity_take(&e, "MIME-Version");
    switch (kind_of(w, &e, false)) {
    case BODY_ONE_PART:
        take_body_part(c, w->out, &e, PART_IS_BODY);
        break;
    case BODY_WHOLE:
        take_encapsulated(c, w->out, &e, PART_IS_BODY);
        break;
    case BODY_MESSAGE:
        drop_parameters(c, &e, "");
        ipm->forwarded = header_body(e.text);
        break;
    case BODY_MULTIPART:
        open_multipart(w, ipm);
        break;
    }
}

/* A message body part has no place for the MIME headers around its mail. */
static void drop_wrapping(conversion *c, const entity *part)
{
    drop_parameters(c, part, "");
    FIELD_EACH (field, part) {
        if (!field->is_taken && !octets_are(field->name, "MIME-Version") &&
            !octets_are(field->value, "inline"))
            remark(c, REMARK_CHANGE, "the header %s around a forwarded message is dropped",
                   text_quote(field->name).text);
    }
}

static void open_part(writer *w, elem_octets text, bool in_digest)
{
    entity e = entity_read(w->c, text);
    open_ipm *ipm;

    switch (kind_of(w, &e, in_digest)) {
    case BODY_ONE_PART:
        if (w->is_returned && w->depth == 1 && mime_type_is(e.text, "message/delivery-status") &&
            is_unencoded(&e) && text_is_ascii(e.text))
            put_ia5_part(w->c, w->out, header_body(e.text));
        else
            take_body_part(w->c, w->out, &e, PART_IN_MULTIPART);
        break;
    case BODY_WHOLE:
        entity_take(&e, "MIME-Version");
        take_encapsulated(w->c, w->out, &e, PART_IN_MULTIPART);
        break;
    case BODY_MESSAGE:
        drop_wrapping(w->c, &e);
        /* The same octets in the parent, since any mended copy goes with `e`. */
        w->open[w->depth - 1].forwarded = octets_from(text, text.size - header_body(e.text).size);
        break;
    case BODY_MULTIPART:
        ipm = push(w, e, false);
        entity_take(&e, "MIME-Version");
        put_new_ipm_id(w->c, ipm->members);
        put_multipart_subject(ipm->members, subtype_of(&e));
        open_multipart(w, ipm);
        return;
    }
    entity_clear(&e);
}

/* RFC 2156 Appendix B. */
static void put_headers_part(conversion *c, GString *out, const entity *e)
{
    GString *text = g_string_new(NULL);

    FIELD_EACH (field, e) {
        if (field->is_taken)
            continue;
        field_append(text, field);
        g_string_append(text, "\r\n");
    }
    if (text->len > 0)
        put_ia5_part(c, out, octets_of_buffer(g_string_prepend(text, HEADERS_IN_BODY "\r\n")));
    buffer_free(text);
}

static void insert(GString *out, size_t offset, const GString *text)
{
    g_string_insert_len(out, (gssize)offset, text->str, (gssize)text->len);
}

static void close_ipm(writer *w)
{
    open_ipm *ipm = &w->open[--w->depth];
    GString *rest = g_string_new(NULL);

    if (w->c->gw->of_1984) {
        put_headers_part(w->c, rest, &ipm->e);
        insert(w->out, ipm->start, rest);
    } else {
        entity_put_rest(rest, &ipm->e);
        wrap_heading_extension(rest, 0, OID_FIELD_LIST);
        insert(ipm->extensions, ipm->extensions->len, rest);
    }
    w->c->uses_1988 |= ipm->extensions->len > 0;
    ber_wrap_any(ipm->extensions, 0, HEADING_EXTENSIONS);
    insert(ipm->members, ipm->members->len, ipm->extensions);
    ber_wrap(ipm->members, 0, BER_SET);
    ber_wrap(w->out, ipm->start, BER_SEQUENCE);
    insert(w->out, ipm->start, ipm->members);
    ber_wrap(w->out, ipm->start, w->depth > 0 ? BER_SEQUENCE : TAG(0));
    if (w->depth > 0) {
        /* A message body part, whose parameters are an empty SET. */
        ber_wrap(g_string_truncate(rest, 0), 0, BER_SET);
        insert(w->out, ipm->start, rest);
        ber_wrap(w->out, ipm->start, PART_MESSAGE);
        entity_clear(&ipm->e);
    }
    buffer_free(rest);
    buffer_free(ipm->extensions);
    buffer_free(ipm->members);
}

void put_content(conversion *c, GString *out, int tag, const entity *mail)
{
    writer w = {.c = c, .out = out, .is_returned = tag == RETURNED_CONTENT};
    size_t start = out->len;

    c->uses_1988 = false;
    open_message(&w, *mail);
    while (w.depth > 0) {
        open_ipm *ipm = &w.open[w.depth - 1];
        elem_octets text = ipm->forwarded;

        ipm->forwarded = (elem_octets){0};
        if (text.data != NULL)
            open_message(&w, entity_read(c, text));
        else if (mime_next_exact_part(&ipm->parts, &text))
            open_part(&w, text, ipm->is_digest);
        else
            close_ipm(&w);
    }
    ber_enclose(out, start, (uint8_t)tag);
    type_set_add(&c->types, OID_EIT_MIXER);
}

void put_content_type(const conversion *c, GString *out)
{
    if (c->is_military)
        ber_put_oid(out, BER_OID, OID_P772);
    else
        ber_put_number(out, TAG_CONTENT_TYPE, c->uses_1988 ? CONTENT_IPM_1988 : CONTENT_IPM_1984);
}
