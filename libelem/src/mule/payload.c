#include "mule/payload.h"

#include "base/lines.h"
#include "content/whole_mail.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mail/mail.h"
#include "mule/fields.h"
#include "mule/parameters.h"

/* `claims` is NULL for a recipient. */
static void show_line(elem_decoder *out, elem_octets payload, span at, const place *where,
                      mail_claims *claims)
{
    const elem_field *group = claims != NULL ? &mule_sender : &mule_recipient;
    elem_octets line = octets_at(payload, at);
    mail_path path = path_read(line);
    span mailbox = {at.offset + path.mailbox.offset, path.mailbox.length};
    span route = {at.offset + path.route.offset, path.route.length};

    if (wants(out, group)) {
        GString *text = report_buffer(out);

        envelope_append_address(text, line);
        report_open(out, group, at, text->str);
    }
    report_octets(out, claims != NULL ? &mule_from : &mule_rcpt, mailbox,
                  octets_at(payload, mailbox));
    if (route.length > 0)
        report_octets(out, &mule_route, route, octets_at(payload, route));
    if (path.fault != NULL)
        report_fault(out, &mule_bad_path,
                     (span){at.offset + path.fault_offset, path.fault_offset < line.size}, where,
                     "expected %s, found %s", path.fault,
                     text_quote(octets_from(line, path.fault_offset)).text);
    else if (claims == NULL && mailbox.length == 0)
        report_fault(out, &mule_bad_path, (span){at.offset, path.end}, where,
                     "expected a mailbox, found the null path, which only a sender may have");
    else if (path.end < line.size && line.data[path.end] != ' ')
        report_fault(out, &mule_bad_path, (span){at.offset + path.end, 1}, where,
                     "expected a space after the path, found %s",
                     text_quote(octets_from(line, path.end)).text);
    else if (path.flaw != NULL)
        report_expected(out, &mule_bad_path,
                        (span){at.offset + path.flawed.offset, path.flawed.length}, where,
                        path.flaw, octets_at(line, path.flawed));
    parameters_show(out, payload, span_between(at.offset + path.end, span_end(at)), where, claims);
    report_close(out, group, at);
}

static void check_ascii(elem_decoder *out, elem_octets payload, span at, const place *where)
{
    elem_octets line = octets_at(payload, at);

    if (text_is_ascii(line))
        return;

    mail_path path = path_read(line);
    elem_octets written = octets_of(line.data, path.end);

    if (path.fault == NULL && !text_is_ascii(written))
        report_expected(out, &mule_no_smtputf8, span_of(payload, written), where,
                        "an address in ASCII, since the sender's line has no SMTPUTF8", written);
}

/* Reports the first line before `end` that ends in a bare LF, or is in the mail and too long. */
static void check_lines(elem_decoder *out, elem_octets payload, size_t end, size_t mail)
{
    for (size_t offset = 0; offset < end;) {
        text_line line = text_line_at(payload, offset);

        if (line.bare_lf) {
            report_fault(out, &mule_bare_lf, (span){line.next - 1, 1}, NULL,
                         "expected CR LF at the end of each line, found LF alone");
            return;
        }
        if (offset >= mail && line.content.length > MAX_MAIL_LINE) {
            report_fault(
                out, &mule_body_mismatch, line.content, NULL,
                "expected lines of at most %d octets without BODY=BINARY, found one of %zu",
                MAX_MAIL_LINE, line.content.length);
            return;
        }
        offset = line.next;
    }
}

static void check_content(elem_decoder *out, elem_octets payload, span at,
                          const mail_claims *claims)
{
    elem_octets mail = octets_at(payload, at);
    text_traits has = text_traits_of(payload);
    size_t nul = has.nul && claims->body < BODY_BINARY ? octets_find(mail, 0, 0) : mail.size;
    size_t eight_bit =
        has.eight_bit && claims->body < BODY_8BIT ? text_find_eight_bit(mail) : mail.size;

    if (has.bare_lf || has.long_line)
        check_lines(out, payload, claims->body == BODY_BINARY ? at.offset : payload.size,
                    at.offset);
    if (claims->size_at.length > 0 && claims->size != mail.size)
        report_fault(out, claims->size < mail.size ? &mule_size_mismatch : &mule_size_overstated,
                     claims->size_at, NULL, "expected the size of the mail, %zu, found %s",
                     mail.size, text_quote(octets_at(payload, claims->size_at)).text);
    if (nul < mail.size)
        report_fault(out, &mule_body_mismatch, (span){at.offset + nul, 1}, NULL,
                     "expected no NUL without BODY=BINARY, found one");
    else if (eight_bit < mail.size)
        report_fault(out, &mule_body_mismatch, (span){at.offset + eight_bit, 1}, NULL,
                     "expected 7-bit content without BODY=8BITMIME, found 0x%02x",
                     mail.data[eight_bit]);
}

static void check_priority(elem_decoder *out, const mail_claims *claims, const uint8_t *priorities)
{
    unsigned expected = mapped_priority(claims->priority);
    unsigned found = priorities[priorities[0] == expected];

    if (claims->priority_at.length > 0 && found != expected)
        report_fault(out, &mule_priority_mismatch, claims->priority_at, NULL,
                     "expected the P_MUL priority %u for MT-PRIORITY %d, found %u", expected,
                     claims->priority, found);
}

void payload_show(elem_decoder *out, elem_octets payload, bool whole, const uint8_t *priorities,
                  const GArray *news)
{
    envelope found = envelope_find(payload, whole);
    span mail = span_between(found.content, payload.size);
    span after = {found.end, found.end < payload.size};
    mail_claims claims = {0};

    for (size_t i = 0, offset = 0; i < found.lines; i++) {
        text_line line = text_line_at(payload, offset);
        place where = {NULL, octets_of_string(i == 0 ? "sender" : "recipient"), i};

        show_line(out, payload, line.content, &where, i == 0 ? &claims : NULL);
        if (!claims.allows_utf8)
            check_ascii(out, payload, line.content, &where);
        offset = line.next;
    }
    mail_show_subject(out, &mule_subject, payload, octets_at(payload, mail));
    if (priorities != NULL)
        check_priority(out, &claims, priorities);
    if (found.lines < 2 && (whole || found.closed))
        report_fault(out, &mule_no_recipient, after, NULL, "expected %s, found none",
                     found.lines == 0 ? "a sender and a recipient" : "at least one recipient");
    if (whole && !found.closed)
        report_fault(out, &mule_no_empty_line, after, NULL,
                     "expected an empty line after the recipients, found %s",
                     after.length > 0 ? "a header" : "the end of the payload");
    if (whole) {
        report_octets(out, &mule_payload, (span){0, payload.size}, payload);
        report_number(out, &mule_content_size, mail, mail.length);
        check_content(out, payload, mail, &claims);
    }
    if (mail.length > 0 || (whole && found.closed))
        whole_mail_show(out, payload, mail, whole, news);
}

void payload_show_mapped(elem_decoder *out, elem_octets mapped)
{
    envelope found = envelope_find(mapped, true);

    for (size_t offset = 0; offset < found.end; offset = text_line_at(mapped, offset).next) {
        const elem_field *group = offset == 0 ? &mule_sender : &mule_recipient;
        elem_octets line = octets_at(mapped, text_line_at(mapped, offset).content);
        GString *text = report_buffer(out);

        envelope_append_address(text, line);
        report_open(out, group, NOWHERE, text->str);
        report_octets(out, offset == 0 ? &mule_from : &mule_rcpt, NOWHERE, envelope_mailbox(line));
        report_close(out, group, NOWHERE);
    }
    mail_show_subject(out, &mule_subject, NO_OCTETS, octets_from(mapped, found.content));
}

bool payload_detect(elem_octets text)
{
    text_line first = text_line_at(text, 0);

    return first.ended && path_read(octets_at(text, first.content)).fault == NULL;
}
