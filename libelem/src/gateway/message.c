#include "gateway/message.h"

#include "gateway/ipm.h"
#include "gateway/names.h"
#include "gateway/route.h"
#include "mail/draft.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/printable.h"
#include "mixer/values.h"
#include "x400/map_extensions.h"

/* The bits of a recipient's indicators for each request. X.411 lets no MTA go without a report. */
enum {
    ASKS_NOTHING = 1U << MTA_NON_DELIVERY_REPORT,
    ASKS_FOR_FAILURE = ASKS_NOTHING | 1U << ORIGINATOR_NON_DELIVERY_REPORT,
    ASKS_FOR_REPORT = 1U << MTA_REPORT | 1U << ORIGINATOR_REPORT
};

enum {
    REDIRECTION_BY_ALIAS = 4,
    PROHIBITED = 1 /* among the prohibitions */
};

elem_octets address_in_line(elem_octets line)
{
    mail_path path = path_read(line);

    return octets_at(line,
                     span_between(path.route.length > 0 ? path.route.offset : path.mailbox.offset,
                                  span_end(path.mailbox)));
}

/* Says which parameters of a line X.400 has no place for. Some only describe the transfer. */
static void drop_other_parameters(conversion *c, elem_octets line)
{
    static const char *const known[] = {"BODY", "SIZE", "SMTPUTF8", "NOTIFY", NULL};
    static const char *const of_1988[] = {"ENVID", "ORCPT", NULL};
    envelope_parameter parameter;

    for (size_t offset = path_read(line).end; envelope_next_parameter(line, &offset, &parameter);) {
        elem_octets whole = octets_at(line, parameter.at);

        if (text_keyword(parameter.keyword, known) < 0 && !octets_are(whole, "RET=FULL") &&
            (c->gw->of_1984 || text_keyword(parameter.keyword, of_1988) < 0))
            remark(c, REMARK_CHANGE, "the parameter %s has no mapping, and is dropped",
                   text_quote(whole).text);
    }
}

static uint32_t request_in(elem_octets notify, uint32_t usual)
{
    for (scanner s = {notify, 0}; !scan_done(&s);) {
        if (octets_are(scan_between(&s, ","), "SUCCESS"))
            return ASKS_FOR_REPORT;
    }
    if (notify.size == 0)
        return usual;
    return octets_are(notify, "NEVER") ? ASKS_NOTHING : ASKS_FOR_FAILURE;
}

/* Appendix C. */
static uint32_t take_usual_request(const entity *mail, bool is_null_path)
{
    entity_field *generate = entity_find(mail, mixer_generate_report.label);
    entity_field *prevent = entity_find(mail, mixer_prevent_report.label);

    if (generate != NULL && generate->value.size == 0) {
        generate->is_taken = true;
        return ASKS_FOR_REPORT;
    }
    if (prevent != NULL && prevent->value.size == 0) {
        prevent->is_taken = true;
        return ASKS_NOTHING;
    }
    return is_null_path ? ASKS_NOTHING : ASKS_FOR_FAILURE;
}

static void put_original_recipient(conversion *c, GString *out, elem_octets orcpt)
{
    GString *text = g_string_new(NULL);
    size_t start = out->len;

    if (xtext_decode(text, orcpt) &&
        put_typed_address(c, out, TAG_OR_NAME, octets_of_buffer(text))) {
        put_now(c, out, BER_UTC_TIME);
        ber_wrap(out, start, BER_SEQUENCE);
        ber_put_number(out, BER_ENUMERATED, REDIRECTION_BY_ALIAS);
        ber_wrap(out, start, BER_SEQUENCE);
        ber_wrap(out, start, BER_SEQUENCE);
        wrap_extension(out, start, EXTENSION_REDIRECTIONS, false);
        ber_wrap(out, start, RECIPIENT_EXTENSIONS);
    } else {
        remark(c, REMARK_CHANGE, "ORCPT %s cannot be mapped, and is dropped",
               text_quote(orcpt).text);
    }
    buffer_free(text);
}

static bool put_recipient(conversion *c, GString *out, elem_octets line, uint32_t number,
                          uint32_t usual)
{
    size_t start = out->len;
    elem_octets orcpt = envelope_line_value(line, "ORCPT");
    const char *fault = put_address(c, out, TAG_OR_NAME, address_in_line(line), ROLE_OTHER);

    if (fault != NULL) {
        remark(c, REMARK_OMISSION, "the recipient %s is left out: %s", text_quote(line).text,
               fault);
        return false;
    }
    drop_other_parameters(c, line);
    ber_put_number(out, RECIPIENT_NUMBER, number);
    ber_put_bits(out, RECIPIENT_INDICATORS,
                 1U << RESPONSIBILITY | request_in(envelope_line_value(line, "NOTIFY"), usual));
    if (orcpt.size > 0 && !c->gw->of_1984)
        put_original_recipient(c, out, orcpt);
    ber_wrap(out, start, BER_SET);
    return true;
}

static void put_recipients(conversion *c, GString *out, elem_octets lines, const entity *mail)
{
    uint32_t usual = take_usual_request(mail, envelope_mailbox(lines).size == 0);
    size_t start = out->len;
    uint32_t count = 0;

    for (text_line line = text_line_at(lines, 0); line.next < lines.size;) {
        line = text_line_at(lines, line.next);
        count += put_recipient(c, out, octets_at(lines, line.content), count + 1, usual);
    }
    if (count == 0 || count > UB_RECIPIENTS)
        remark(c, REMARK_REFUSAL, "X.400 takes 1 to %d recipients, and it has %u", UB_RECIPIENTS,
               count);
    ber_wrap(out, start, ENVELOPE_RECIPIENTS);
}

static void take_indicators(conversion *c, GString *out, const entity *mail)
{
    static const struct {
        const elem_field *header;
        unsigned bit;
        bool is_usual;
        bool set_if_prohibited;
    } indicators[] = {{&mixer_disclose, DISCLOSURE, false, false},
                      {&mixer_conversion, CONVERSION_PROHIBITED, false, true},
                      {&mixer_alternate, ALTERNATE_RECIPIENT, true, false},
                      {&mixer_content_return, CONTENT_RETURN, true, false}};
    uint32_t bits = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(indicators); i++) {
        int said = take_keyword(c, mail, indicators[i].header->label, prohibitions);

        if (said < 0 ? indicators[i].is_usual
                     : (said == PROHIBITED) == indicators[i].set_if_prohibited)
            bits |= 1U << indicators[i].bit;
    }
    ber_put_bits(out, TAG_INDICATORS, bits);
}

static void take_content_id(conversion *c, GString *out, const entity *mail)
{
    entity_field *field = entity_find(mail, mixer_content_id.label);
    GString *text = g_string_new(NULL);
    size_t start = out->len;

    if (field != NULL &&
        field_take_if(c, field,
                      field->value.size > 0 && field->value.size <= UB_CONTENT_ID &&
                          is_printable(field->value))) {
        append_octets(out, field->value);
    } else {
        header_append_text(text, header_find(mail->text, "Subject"));

        char *valid = g_utf8_make_valid(text->str, (gssize)MIN(text->len, UB_SUBJECT));
        char *ascii = g_str_to_ascii(valid, "C");

        if (!printable_encode(out, octets_of_string(ascii), UB_CONTENT_ID)) {
            printable_encode(g_string_truncate(out, start), octets_of_string(ascii),
                             UB_CONTENT_ID - strlen("..."));
            g_string_append(out, "...");
        }
        g_free(ascii);
        g_free(valid);
    }
    if (out->len > start)
        ber_enclose(out, start, TAG_CONTENT_ID);
    buffer_free(text);
}

static void put_correlator(GString *out, elem_octets envid, const entity *mail)
{
    static const char *const names[] = {"Subject", "Message-ID", "Date", "To"};
    GString *text = g_string_new(NULL);
    size_t start = out->len;

    if (envid.size > 0)
        xtext_decode(g_string_append(text, CORRELATOR_OF_ENVID), envid);
    for (size_t i = 0; envid.size == 0 && i < G_N_ELEMENTS(names); i++) {
        entity_field field = {octets_of_string(names[i]), header_find(mail->text, names[i]), false};

        if (field.value.size > 0)
            field_append(g_string_append(text, text->len > 0 ? "\r\n" : ""), &field);
    }
    if (text->len > 0)
        put_ia5(out, octets_of_buffer(text), UB_CORRELATOR);
    wrap_extension(out, start, EXTENSION_CORRELATOR, false);
    buffer_free(text);
}

/* The oldest expansion stands last in the mail, and first in X.400. */
static void take_expansions(conversion *c, GString *out, const entity *mail)
{
    size_t list = out->len;
    size_t count = 0;

    for (guint i = mail->fields->len; i > 0; i--) {
        entity_field *field = &g_array_index(mail->fields, entity_field, i - 1);
        scanner s = {field->value, 0};
        size_t start = out->len;

        if (!field_is(field, mixer_expansion.label))
            continue;
        if (field_take_if(c, field,
                          count++ < UB_EXPANSIONS &&
                              put_mailbox(c, out, TAG_OR_NAME, scan_clause(&s, ';')) &&
                              put_time_of(out, BER_UTC_TIME, scan_clause(&s, ';'))))
            ber_wrap(out, start, BER_SEQUENCE);
        else
            g_string_truncate(out, start);
    }
    ber_wrap_any(out, list, BER_SEQUENCE);
    wrap_extension(out, list, EXTENSION_EXPANSIONS, false);
}

static void take_extensions(conversion *c, GString *out, const entity *mail)
{
    entity_field *address = entity_find(mail, mixer_return_address.label);
    size_t start = out->len;

    if (take_keyword(c, mail, mixer_with_loss.label, prohibitions) == PROHIBITED)
        ber_put_number(out, BER_ENUMERATED, 1);
    wrap_extension(out, start, EXTENSION_LOSS_PROHIBITED, true);
    start = out->len;
    take_time(c, out, BER_UTC_TIME, mail, mixer_latest.label);
    wrap_extension(out, start, EXTENSION_LATEST_DELIVERY, true);
    start = out->len;
    if (address != NULL)
        field_take_if(c, address, put_mailbox(c, out, BER_SEQUENCE, address->value));
    wrap_extension(out, start, EXTENSION_RETURN_ADDRESS, false);
    take_expansions(c, out, mail);
}

/* Section 5.1.6: a mail that was resent is another transfer than its Message-ID names. */
static elem_octets id_of_transfer(const entity *mail)
{
    FIELD_EACH (field, mail) {
        if (octets_begin(field->name, "Resent-"))
            return NO_OCTETS;
    }
    return header_find(mail->text, "Message-ID");
}

static void take_services(conversion *c, GString *out, const entity *mail)
{
    int priority = take_keyword(c, mail, mixer_priority.label, priorities);

    take_content_id(c, out, mail);
    if (priority >= 0)
        ber_put_number(out, TAG_PRIORITY, (uint32_t)priority);
    take_indicators(c, out, mail);
    take_time(c, out, DEFERRED_DELIVERY, mail, mixer_deferred.label);
}

/* They are those of the body, with any that an earlier gateway noted. */
static void put_original_types(const conversion *c, GString *out, type_set *earlier)
{
    earlier->built_in |= c->types.built_in;
    for (guint i = 0; i < c->types.extended->len; i++)
        type_set_add(earlier, c->types.extended->pdata[i]);
    type_set_put(c, out, earlier);
    type_set_clear(earlier);
}

void convert_message(conversion *c, elem_octets lines, elem_octets sender, elem_octets text)
{
    entity mail = entity_read(c, text);
    entity_field *original = entity_find(&mail, mixer_original_type.label);
    GString *apdu = g_string_new(NULL);
    GString *extensions = g_string_new(NULL);
    GString *recipients = g_string_new(NULL);
    GString *content = g_string_new(NULL);
    type_set earlier = {0};
    route hops = route_new();

    put_mts_id(c, apdu, id_of_transfer(&mail));

    const char *fault = put_address(c, apdu, TAG_OR_NAME, sender, ROLE_RETURN_PATH);

    if (fault != NULL)
        remark(c, REMARK_REFUSAL, "the sender %s cannot be mapped: %s", text_quote(sender).text,
               fault);
    drop_other_parameters(c, octets_at(lines, text_line_at(lines, 0).content));
    put_recipients(c, recipients, lines, &mail);
    route_take(c, &hops, &mail, sender);
    take_services(c, apdu, &mail);
    if (original != NULL)
        field_take_if(c, original, type_set_read(&earlier, original->value));
    if (!c->gw->of_1984) {
        take_extensions(c, extensions, &mail);
        put_correlator(extensions, envelope_line_value(lines, "ENVID"), &mail);
    }
    /* The content carries the headers that are left, and its parts give the types. */
    put_content(c, content, BER_OCTET_STRING, &mail);
    put_original_types(c, apdu, &earlier);
    put_content_type(c, apdu);
    route_finish(c, &hops, &c->types, apdu, extensions);
    ber_wrap_any(extensions, 0, ENVELOPE_EXTENSIONS);
    append_octets(apdu, octets_of_buffer(extensions));
    append_octets(apdu, octets_of_buffer(recipients));
    ber_wrap(apdu, 0, BER_SET);
    append_octets(apdu, octets_of_buffer(content));
    ber_wrap(apdu, 0, APDU_MESSAGE);
    deliver(c, apdu);
    buffer_free(content);
    buffer_free(recipients);
    buffer_free(extensions);
    buffer_free(apdu);
    entity_clear(&mail);
}
