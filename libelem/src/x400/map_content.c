#include "x400/map_content.h"

#include "mail/header.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "x400/carried_fields.h"
#include "x400/map_body_part.h"
#include "x400/map_heading.h"
#include "x400/map_names.h"
#include "x400/open_content.h"

#define MESSAGE_PART "Content-Type: message/rfc822\r\n\r\n"

static bool has_header(const mapping *m, size_t start, const char *name)
{
    mail_header header;

    while (header_next(octets_of_buffer(m->mail), &start, &header)) {
        if (octets_are(header.name, name))
            return true;
    }
    return false;
}

/* Section 5.3.2. */
static void end_headers(mapping *m, const content_setting *setting)
{
    size_t start = setting->start;

    if (!has_header(m, start, "Date"))
        put_date(m, "Date", setting->date);
    if (!has_header(m, start, "From") && ber_present(setting->originator))
        append_mailbox(m, m->value, setting->originator);
    else if (!has_header(m, start, "From"))
        g_string_append_printf(m->value, GATEWAY_MAILBOX, m->out->gateway);
    put_header(m, "From");
    if (!has_header(m, start, "To") && !has_header(m, start, "Cc") && !has_header(m, start, "Bcc"))
        draft_string_header(m->mail, "To", "list:;");
    if (!setting->headers_only)
        draft_string_header(m->mail, "MIME-Version", "1.0");
}

/* A message whose body is being mapped. */
typedef struct open_body {
    ber_value next;
    size_t multipart; /* 0 if it has one part */
} open_body;

/* RFC 2157 section 6.6. */
static ber_value multipart_extension(ber_value ipm)
{
    return ber_after(ipms_extension_type(ber_member(ber_member(ipm, BER_SET), HEADING_EXTENSIONS),
                                         OID_MULTIPART));
}

/* Whether it is no message, and only stands for a multipart inside another. */
static bool is_only_multipart(ber_value ipm)
{
    return ber_number(ber_member(multipart_extension(ipm), BER_BOOLEAN), 1) == 0;
}

static void open_multipart(mapping *m, ber_value ipm, open_body *body)
{
    enum {
        LONGEST_SUBTYPE = 127
    };
    GString *type = ber_append_string(g_string_new(NULL), ber_first(multipart_extension(ipm)));
    bool is_digest = type->len == 0;

    for (ber_value part = body->next; ber_present(part); part = ber_after(part))
        is_digest &=
            ber_tag(part) == PART_MESSAGE && !is_only_multipart(ber_member(part, BER_SEQUENCE));
    if (type->len == 0 || type->len > LONGEST_SUBTYPE ||
        strspn(type->str, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+-._") < type->len)
        g_string_assign(type, is_digest ? "digest" : "mixed");
    body->multipart = ++m->multiparts;
    draft_open_multipart(m->mail, g_string_prepend(type, "multipart/")->str, body->multipart);
    buffer_free(type);
}

/* Without a `setting` it is a multipart in a body, and gets no headers of a message. */
static void open_message(mapping *m, GArray *open, ber_value ipm, const content_setting *setting)
{
    open_body body = {ber_first(mapping_require(m, ipm, BER_SEQUENCE, "a body")), 0};
    GString *carried = carried_of_message(ipm, &body.next);

    if (setting == NULL) {
        carried_restore(m, carried, m->mail->len);
    } else {
        put_heading(m, ipm, carried, setting->start);
        end_headers(m, setting);
    }
    buffer_free(carried);
    if (setting != NULL && setting->headers_only)
        return;
    if (!ber_present(body.next))
        map_body_part(m, body.next);
    else if (ber_present(ber_after(body.next)) || ber_present(multipart_extension(ipm)))
        open_multipart(m, ipm, &body);
    g_array_append_val(open, body);
}

static void open_forwarded(mapping *m, GArray *open, ber_value part, bool in_multipart)
{
    ber_value ipm = ber_member(part, BER_SEQUENCE);

    if (in_multipart && is_only_multipart(ipm)) {
        open_message(m, open, ipm, NULL);
        return;
    }

    content_setting forwarded = {.start = g_string_append(m->mail, MESSAGE_PART)->len,
                                 .date = ber_member(ber_member(part, BER_SET), TAG(0))};

    put_date(m, mixer_delivery_date.label, forwarded.date);
    open_message(m, open, ipm, &forwarded);
}

static void map_ipm(mapping *m, ber_value ipm, const content_setting *setting)
{
    GArray *open = g_array_new(FALSE, FALSE, sizeof(open_body));

    open_message(m, open, ipm, setting);
    while (open->len > 0) {
        open_body *body = &g_array_index(open, open_body, open->len - 1);
        ber_value part = body->next;

        body->next = ber_after(part);
        if (body->multipart != 0)
            (ber_present(part) ? draft_next_part : draft_close_multipart)(m->mail, body->multipart);
        if (!ber_present(part)) {
            g_array_set_size(open, open->len - 1);
        } else if (ber_tag(part) == PART_MESSAGE && ber_present(ber_member(part, BER_SEQUENCE))) {
            open_forwarded(m, open, part, body->multipart != 0);
        } else {
            map_body_part(m, part);
        }
    }
    g_array_unref(open);
}

static GString *say(GString *text, ipn_phrase phrase, const char *after)
{
    return g_string_append(g_string_append(text, ipn_phrases[phrase]), after);
}

static void say_keyword(GString *text, ipn_phrase phrase, const char *keyword)
{
    g_string_append(g_string_append(say(text, phrase, " "), keyword != NULL ? keyword : ""),
                    "\r\n");
}

static void describe_receipt(mapping *m, GString *text, ber_value fields)
{
    ber_value mode = ber_member(fields, TAG(1));

    append_time(m, say(text, IPN_RECEIVED, " "),
                mapping_require(m, fields, TAG(0), "a time of receipt"));
    /* X.420 has a default for this, and none for the reason of a discard. */
    say_keyword(g_string_append(text, "\r\n\r\n"), IPN_GENERATED,
                ber_present(mode) ? mapping_keyword(m, mode, 0, acknowledgement_modes)
                                  : acknowledgement_modes[0]);
    g_string_append(ber_append_string(say(text, IPN_EXTRA, "\r\n"), ber_member(fields, TAG(2))),
                    "\r\n");
}

static void describe_non_receipt(mapping *m, GString *text, ber_value fields)
{
    if (ber_number(mapping_require(m, fields, TAG(0), "a reason"), 0) == 0) {
        say_keyword(text, IPN_DISCARDED,
                    mapping_keyword(m, ber_member(fields, TAG(1)), 0, discard_reasons));
        return;
    }
    say(text, IPN_FORWARDED, "\r\n");
    if (ber_present(ber_member(fields, TAG(2))))
        g_string_append(
            ber_append_string(say(text, IPN_COMMENT, "\r\n    "), ber_member(fields, TAG(2))),
            "\r\n");
}

static GString *describe_ipn(mapping *m, ber_value ipn, ber_value fields,
                             const content_setting *setting)
{
    GString *text = say(g_string_new(NULL), IPN_TO, " ");
    ber_value preferred = ber_member(ipn, ber_present(ber_member(ipn, TAG(2))) ? TAG(2) : TAG(1));

    if (ber_present(preferred))
        append_descriptor(m, text, preferred, "");
    else
        append_mailbox(m, text, setting->originator);
    (ber_tag(fields) == TAG(1) ? describe_receipt
                               : describe_non_receipt)(m, g_string_append(text, "\r\n"), fields);
    append_information_types(m->value, ber_member(ipn, TAG_INFORMATION_TYPES));
    if (m->value->len > 0)
        g_string_append(
            g_string_append(say(g_string_append(text, "\r\n"), IPN_CONVERTED, " "), m->value->str),
            "\r\n");
    g_string_truncate(m->value, 0);
    if (ber_tag(fields) != TAG(1))
        say(g_string_append(text, "\r\n"),
            ber_present(ber_member(fields, TAG(3))) ? IPN_RETURNED : IPN_NOT_RETURNED, "\r\n");
    return text;
}

static void map_ipn(mapping *m, ber_value ipn, ber_value fields, const content_setting *setting)
{
    bool is_receipt = ber_tag(fields) == TAG(1);
    ber_value returned = ber_member(fields, is_receipt ? -1 : TAG(3));
    GString *text = describe_ipn(m, ipn, fields, setting);

    if (ber_present(ber_member(ipn, TAG(1))))
        append_descriptor(m, m->value, ber_member(ipn, TAG(1)), "");
    put_header(m, "From");
    if (ber_present(setting->recipient))
        append_mailbox(m, m->value, setting->recipient);
    put_header(m, "To");
    draft_string_header(m->mail, "Subject", is_receipt ? IPN_SUBJECT : IPN_SUBJECT " (failure)");
    draft_string_header(m->mail, mixer_message_type.label, "InterPersonal Notification");
    append_ipm_reference(
        m->value,
        mapping_require(m, ipn, TAG_IPM_ID, "the identifier of the message that it is about"));
    put_header(m, "References");
    ipms_extensions_discard(m, ber_member(ipn, TAG(3)));
    ipms_extensions_discard(m, ber_member(fields, is_receipt ? TAG(3) : TAG(4)));
    put_header(m, mixer_discarded_ipms.label);
    end_headers(m, setting);
    if (!setting->headers_only && !ber_present(returned)) {
        draft_text_body(m->mail, octets_of_buffer(text), BEYOND_IA5);
    } else if (!setting->headers_only) {
        size_t multipart = ++m->multiparts;

        draft_open_multipart(m->mail, "multipart/mixed", multipart);
        draft_next_part(m->mail, multipart);
        draft_text_body(m->mail, octets_of_buffer(text), BEYOND_IA5);
        draft_next_part(m->mail, multipart);
        map_ipm(m, returned,
                &(content_setting){.start = g_string_append(m->mail, MESSAGE_PART)->len});
        draft_close_multipart(m->mail, multipart);
    }
    buffer_free(text);
}

void map_content(mapping *m, ber_value envelope, ber_value string, const content_setting *setting)
{
    opened_content content = open_content(m, envelope, string);
    ber_value object = content.object;
    ber_value fields = ber_first(ber_member(object, TAG(0)));

    /* A saved mail has no diagnostic beside it. */
    if (content.is_signed)
        draft_string_header(m->mail, "Comments", "Signed in X.400; the signature was not verified");
    if (ber_tag(object) == TAG(0)) {
        map_ipm(m, object, setting);
        return;
    }
    if (ber_tag(object) == TAG(1) && (ber_tag(fields) == TAG(0) || ber_tag(fields) == TAG(1))) {
        m->kind = "NOTIFICATION";
        map_ipn(m, object, fields, setting);
        return;
    }
    if (ber_present(object))
        mapping_fault(m, &mixer_p1_malformed, object,
                      "expected a message, a receipt or a non-receipt, found something else");
    end_headers(m, setting);

    GString *whole = ber_append_string(g_string_new(NULL), string);

    if (!setting->headers_only)
        draft_attachment(m->mail, "content.ber", octets_of_buffer(whole));
    buffer_free(whole);
}
