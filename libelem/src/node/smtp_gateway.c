#include "node/smtp_gateway.h"

#include "mail/envelope.h"
#include "mail/header.h"
#include "mail/smtp.h"
#include "mule/parameters.h"

/* To lack the first of a row is to lack the second. */
static const char *const implications[][2] = {
    {"DSN", "NOTIFY"},   {"DSN", "ORCPT"},     {"DSN", "RET"},         {"DSN", "ENVID"},
    {"DELIVERBY", "BY"}, {"BODY", "8BITMIME"}, {"BODY", "BINARYMIME"}, {"CHUNKING", "BINARYMIME"},
};

static bool lacks_keyword(const smtp_gateway *self, elem_octets keyword)
{
    bool found = text_keyword(keyword, self->lacking) >= 0;

    for (size_t i = 0; !found && i < G_N_ELEMENTS(implications); i++)
        found = octets_are(keyword, implications[i][1]) &&
                text_keyword(octets_of_string(implications[i][0]), self->lacking) >= 0;
    return found;
}

static bool lacks(const smtp_gateway *self, const char *keyword)
{
    return lacks_keyword(self, octets_of_string(keyword));
}

static elem_octets first_line(elem_octets lines)
{
    return octets_at(lines, text_line_at(lines, 0).content);
}

static bool has_parameter(elem_octets line, const char *keyword)
{
    envelope_parameter parameter;

    for (size_t offset = path_read(line).end; envelope_next_parameter(line, &offset, &parameter);) {
        if (octets_are(parameter.keyword, keyword))
            return true;
    }
    return false;
}

/* DATA ends every line with CRLF, which is right for text, and would damage anything else. */
static bool needs_binary(const smtp_gateway *self)
{
    elem_octets mail = envelope_mail(self->payload);

    for (size_t offset = 0; self->is_labelled_binary && offset < mail.size;) {
        text_line line = text_line_at(mail, offset);

        if (line.next - span_end(line.content) != strlen("\r\n"))
            return true;
        offset = line.next;
    }
    return smtp_needs_chunks(mail);
}

static fate failure(const char *status, const char *words)
{
    return (fate){FATE_FAILED, NO_OCTETS, status, words};
}

static fate find_obstacle(const smtp_gateway *self)
{
    elem_octets sender = first_line(self->payload);
    elem_octets mail = envelope_mail(self->payload);
    elem_octets headers = octets_of(mail.data, mail.size - header_body(mail).size);

    if (!smtp_line_is_sound(sender, true))
        return failure("5.1.7", "a line of its envelope is malformed");
    /* RFC 3030 section 3, and RFC 6152 section 3. */
    if (!self->is_binary && needs_binary(self))
        return failure("5.6.3", "its content is binary, and the next server lacks BINARYMIME");
    if (!self->is_binary && lacks(self, "8BITMIME") && !text_is_ascii(mail))
        return failure("5.6.3", "its content is 8-bit, and the next server lacks 8BITMIME");
    /* RFC 6531 section 3.2. */
    if (lacks(self, "SMTPUTF8") && (!text_is_ascii(envelope_mailbox(sender)) ||
                                    (has_parameter(sender, "SMTPUTF8") && !text_is_ascii(headers))))
        return failure("5.6.7",
                       "its sender or headers are not ASCII, and the next server lacks SMTPUTF8");
    /* RFC 2852 section 4.1.4.1. */
    if (lacks(self, "BY") && payload_deliver_by(self->payload).returns)
        return failure("5.3.3", "it must be returned if late, and the next server lacks DELIVERBY");
    /* RFC 8689. */
    if (lacks(self, "REQUIRETLS") && has_parameter(sender, "REQUIRETLS"))
        return failure("5.7.30", "the next server lacks REQUIRETLS");
    return (fate){.kind = FATE_PASSED_ON};
}

smtp_gateway smtp_gateway_for(elem_octets payload, const char *const *lacking)
{
    static const char *const none[] = {NULL};
    smtp_gateway self = {.payload = payload, .lacking = lacking != NULL ? lacking : none};

    self.is_labelled_binary = octets_begin(envelope_line_value(payload, "BODY"), "BINARY");
    self.is_binary =
        !lacks(&self, "BINARYMIME") && (self.is_labelled_binary || needs_binary(&self));
    self.loses_deadline = lacks(&self, "BY") && payload_deliver_by(payload).is_present;
    self.obstacle = find_obstacle(&self);
    return self;
}

static fate decide(const smtp_gateway *self, elem_octets line)
{
    elem_octets since = envelope_line_value(line, "RRVS");

    if (self->obstacle.kind == FATE_FAILED)
        return self->obstacle;
    if (!smtp_line_is_sound(line, false))
        return failure("5.1.3", "a line of its envelope is malformed");
    if (lacks(self, "SMTPUTF8") && !text_is_ascii(envelope_mailbox(line)))
        return failure("5.6.7", "the address is not ASCII, and the next server lacks SMTPUTF8");
    /* RFC 7293: only the action C lets it go on unchecked. */
    if (lacks(self, "RRVS") && since.size > 0 &&
        !octets_are(octets_from(since, octets_find(since, 0, ';')), ";C"))
        return failure("5.7.19", "the next server lacks RRVS");
    /* RFC 2852 section 4.1.4.2, and RFC 3461 section 5.2.2. */
    if (self->loses_deadline)
        return (fate){FATE_TRACED, line, "2.0.0", "relayed to a server that lacks DELIVERBY"};
    if (lacks(self, "NOTIFY"))
        return (fate){FATE_RELAYED, line, "2.0.0", "relayed to a server that lacks DSN"};
    return (fate){.kind = FATE_PASSED_ON};
}

fate smtp_gateway_decide(const smtp_gateway *self, elem_octets line)
{
    fate outcome = decide(self, line);

    outcome.line = line;
    return outcome;
}

static void append_body(GString *out, const smtp_gateway *self, elem_octets parameter)
{
    if (!self->is_binary && lacks(self, "8BITMIME"))
        return;
    if (!self->is_binary && self->is_labelled_binary)
        parameter = octets_of_string("BODY=8BITMIME");
    append_octets(g_string_append_c(out, ' '), parameter);
}

static void append_line(GString *out, const smtp_gateway *self, elem_octets line, bool is_sender)
{
    /* In place of the deadline, the sender is to hear of any delay (RFC 2852 section 4.1.4.2). */
    bool adds_delay = !is_sender && self->loses_deadline && !lacks(self, "NOTIFY") &&
                      !notify_has(line, "NEVER") && !notify_has(line, "DELAY");
    size_t offset = path_read(line).end;
    envelope_parameter parameter;

    append_octets(out, octets_of(line.data, offset));
    while (envelope_next_parameter(line, &offset, &parameter)) {
        if (octets_are(parameter.keyword, "BODY")) {
            append_body(out, self, octets_at(line, parameter.at));
        } else if (!lacks_keyword(self, parameter.keyword)) {
            append_octets(g_string_append_c(out, ' '), octets_at(line, parameter.at));
            g_string_append(out,
                            adds_delay && octets_are(parameter.keyword, "NOTIFY") ? ",DELAY" : "");
        }
    }
    g_string_append(out,
                    adds_delay && !has_parameter(line, "NOTIFY") ? " NOTIFY=FAILURE,DELAY" : "");
    g_string_append(out, "\r\n");
}

void smtp_gateway_append(GString *out, const smtp_gateway *self)
{
    elem_octets payload = self->payload;
    envelope found = envelope_find(payload, true);
    GString *adapted = g_string_new(NULL);

    for (size_t offset = 0; offset < found.end; offset = text_line_at(payload, offset).next) {
        elem_octets line = first_line(octets_from(payload, offset));

        if (offset == 0 || decide(self, line).kind != FATE_FAILED)
            append_line(adapted, self, line, offset == 0);
    }
    append_octets(g_string_append(adapted, "\r\n"), octets_from(payload, found.content));
    smtp_append_transaction(out, octets_of_buffer(adapted));
    buffer_free(adapted);
}
