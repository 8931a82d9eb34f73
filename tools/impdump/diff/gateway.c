#include "impdump/diff/gateway.h"

#include "content/container.h"
#include "impdump/diff/difference.h"
#include "impdump/diff/gateway_body.h"
#include "impdump/diff/gateway_headers.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mail/list_member.h"
#include "mail/smtp.h"
#include "mixer/address_map.h"
#include "mixer/fields.h"
#include "mixer/name_values.h"
#include "x400/mapping.h"
#include "x400/p1.h"

/* What a gateway sent. */
typedef struct sent_mail {
    const char *name;
    GString *lines; /* of its envelope, if the input has that */
    GString *mail;
    size_t count;
} sent_mail;

static void read_transactions(sent_mail *sent, elem_octets text)
{
    smtp_reader reader = {.text = text};

    for (; smtp_next(&reader); sent->count++) {
        g_string_printf(sent->lines, "%s\r\n", reader.current.sender->str);
        for (guint i = 0; i < reader.current.recipients->len; i++)
            g_string_append_printf(sent->lines, "%s\r\n",
                                   (const char *)reader.current.recipients->pdata[i]);
        buffer_set(sent->mail, octets_of_buffer(reader.current.mail));
    }
    if (reader.fault != NULL)
        cli_fail("%s: offset %zu: expected %s", sent->name, reader.position, reader.fault);
    smtp_reader_clear(&reader);
}

static void keep_mail(const contained *message, void *context)
{
    sent_mail *sent = context;

    buffer_set(sent->mail, message->text);
    sent->count++;
}

static sent_mail read_sent(const char *name, elem_octets text)
{
    sent_mail sent = {name, g_string_new(NULL), g_string_new(NULL), 0};

    if (elem_detect(text.data, text.size) == ELEM_KIND_MULE) {
        append_octets(sent.lines, octets_of(text.data, envelope_find(text, true).end));
        append_octets(sent.mail, envelope_mail(text));
        return sent;
    }
    if (smtp_detect(text)) {
        read_transactions(&sent, text);
    } else {
        container *messages = container_new(false, text.size, keep_mail, &sent);

        container_feed(messages, text);
        container_flush(messages);
        container_free(messages);
    }
    if (sent.count != 1)
        cli_fail("%s holds %zu mails, and --diff takes one", name, sent.count);
    return sent;
}

/* The domain behind the first whole O/R address in the headers, for g_free; or NULL. */
static char *find_gateway_domain(elem_octets mail)
{
    list_member member = list_member_new();
    char *found = NULL;
    mail_header header;
    elem_octets local_part;
    elem_octets domain;

    for (size_t offset = 0; found == NULL && header_next(mail, &offset, &header);) {
        for (size_t at = 0; found == NULL && !octets_are(header.name, "Received") &&
                            list_member_next(header.value, &at, &member);) {
            elem_octets address = octets_of_buffer(member.address);

            if (address_split(address, &local_part, &domain) && !octets_are(domain, "MHS") &&
                mailbox_has_or_address(address))
                found = string_of(domain);
        }
    }
    list_member_clear(&member);
    return found;
}

/* Unless the user has named the gateway, its mail does. */
static void learn_domain(elem_decoder *decoder, gateway_check *check, elem_octets mail)
{
    char *domain = strcmp(decoder->gateway, USUAL_GATEWAY) == 0 ? find_gateway_domain(mail) : NULL;

    if (domain != NULL && strcmp(domain, USUAL_GATEWAY) != 0 &&
        elem_decoder_set_gateway(decoder, domain))
        check_leaves_out(check, octets_of_string("the gateway's domain"));
    g_free(domain);
}

/* Tells the faults of the X.400. Returns whether one keeps the mapping from being a measure. */
static bool judge_faults(gateway_check *check, const mapping *m)
{
    bool is_damaged = false;

    for (guint i = 0; i < m->faults->len; i++) {
        const mapping_finding *fault = &g_array_index(m->faults, mapping_finding, i);
        elem_octets ours = octets_of_string(fault->text);
        elem_octets theirs = octets_of_string("a mail");

        if (fault->diagnostic == &mixer_p1_critical) {
            check_differs(check, octets_of_string("non-delivery"), "5.3.6", &ours, &theirs);
            continue;
        }
        cli_say("%s: offset %zu: %s: %s", check->p1_name, fault->at.offset,
                fault->diagnostic->label, fault->text);
        is_damaged |= fault->diagnostic->severity >= ELEM_SEVERITY_ERROR;
    }
    return is_damaged;
}

static void print_totals(const gateway_check *check, bool is_damaged, bool has_tables)
{
    GString *out = check->out;

    g_string_append(out, is_damaged ? "In what could be read: " : "");
    text_append_count(out, check->differences, "difference");
    text_append_count(g_string_append(out, " from the mapping, in "), check->compared,
                      "comparison");
    g_string_append(out, ".\n");
    if (check->left_out->len > 0)
        g_string_append_printf(out, "Not compared: %s.\n", check->left_out->str + strlen(", "));
    if (check->addresses_differ && !has_tables)
        g_string_append(out, "If the gateway has address tables, give them with --tables.\n");
}

static mail_kind kind_of(const mapping *m)
{
    if (strcmp(m->kind, "REPORT") == 0)
        return MAIL_OF_REPORT;
    return strcmp(m->kind, "NOTIFICATION") == 0 ? MAIL_OF_NOTIFICATION : MAIL_OF_MESSAGE;
}

int diff_gateway(elem_decoder *decoder, const char *p1_name, elem_octets p1, const char *mail_name,
                 elem_octets mail)
{
    gateway_check check = {.p1_name = p1_name,
                           .mail_name = mail_name,
                           .out = output_buffer(),
                           .place = "",
                           .left_out = g_string_new(NULL)};
    sent_mail sent = read_sent(mail_name, mail);

    learn_domain(decoder, &check, octets_of_buffer(sent.mail));

    mapping *m = p1_map(decoder, p1, 0);
    bool is_damaged = judge_faults(&check, m) || m->kind == NULL;

    if (ber_tag(m->apdu) == APDU_PROBE) {
        elem_octets ours = octets_of_string("a report in X.400, and no mail");
        elem_octets theirs = octets_of_string("a mail");

        check_differs(&check, octets_of_string("the answer to a probe"), "5.3.9", &ours, &theirs);
    } else if (m->kind != NULL) {
        if (sent.lines->len > 0)
            check_envelope(&check, octets_of_buffer(m->envelope), octets_of_buffer(sent.lines),
                           kind_of(m) == MAIL_OF_REPORT);
        else
            check_leaves_out(&check, octets_of_string("the SMTP envelope"));
        check_mail(&check, kind_of(m), envelope_mail(p1_payload(m)), octets_of_buffer(sent.mail));
    }
    print_totals(&check, is_damaged, decoder->tables != NULL);
    p1_free(m);
    buffer_free(sent.mail);
    buffer_free(sent.lines);
    buffer_free(check.left_out);
    if (is_damaged)
        return EXIT_TROUBLE;
    return check.differences > 0 ? EXIT_DIFFERENT : EXIT_DONE;
}
