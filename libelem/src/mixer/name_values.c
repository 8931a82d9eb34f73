#include "mixer/name_values.h"

#include "mail/address.h"
#include "mail/token.h"
#include "mixer/fields.h"
#include "mixer/or_address.h"

/* What follows the last "/" of an O/R address may be a comment, with a directory name. */
static elem_octets without_comment(elem_octets text)
{
    for (size_t slash = 0; (slash = octets_find(text, slash, '/')) < text.size;) {
        scanner s = {text, ++slash};

        if (!scan_gap(&s))
            return octets_of(text.data, slash);
        slash = s.position;
    }
    return text;
}

const char *read_global_id(const reading *r)
{
    GString *text = unfolded(without_comment(r->value));
    bool sound = or_address_detect(octets_of_buffer(text), false);

    if (sound)
        or_address_show_as(r->out, r->rule->field, octets_of_buffer(text), reading_span(r));
    buffer_free(text);
    return sound ? NULL : "a domain such as /PRMD=a/ADMD=b/C=c/";
}

bool mts_id_show(elem_decoder *out, const elem_field *field, elem_octets text, span at)
{
    size_t semicolon = octets_find(text, 0, ';');
    size_t end = text.size;

    while (end > semicolon && text.data[end - 1] != ']')
        end--;
    if (!octets_begin(text, "[") || end == semicolon)
        return false;

    elem_octets domain = text_trim(octets_at(text, span_between(1, semicolon)));

    if (!or_address_detect(domain, false))
        return false;
    report_open_octets(out, field, at, octets_of(text.data, end));
    or_address_show_as(out, &mixer_id_domain, domain, at);
    report_octets(out, &mixer_id_local, at,
                  text_trim(octets_at(text, span_between(semicolon + 1, end - 1))));
    report_close(out, field, at);
    return true;
}

const char *read_mts_id(const reading *r)
{
    scanner s = {r->value, 0};

    scan_gap(&s);

    GString *text = unfolded(scan_rest(&s));
    bool sound = mts_id_show(r->out, r->rule->field, octets_of_buffer(text), reading_span(r));

    buffer_free(text);
    return sound ? NULL : "[domain;identifier]";
}

/* For buffer_free. */
static GString *local_part_of(elem_octets address)
{
    GString *local = g_string_new(NULL);
    scanner s = {address, 0};

    token_append_unquoted(local, octets_begin(address, "\"") ? scan_clause(&s, '@')
                                                             : scan_between(&s, "@"));
    return local;
}

bool mailbox_has_or_address(elem_octets address)
{
    GString *local = local_part_of(address);
    bool found = local->str[0] == '/' && or_address_detect(octets_of_buffer(local), true);

    buffer_free(local);
    return found;
}

static void open_mailbox(elem_decoder *out, const elem_field *field, elem_octets address, span at)
{
    GString *text = unfolded(address);
    GString *local = local_part_of(octets_of_buffer(text));

    report_open_octets(out, field, at, octets_of_buffer(text));
    if (local->str[0] == '/' && or_address_detect(octets_of_buffer(local), false))
        or_address_show(out, octets_of_buffer(local), at);
    buffer_free(local);
    buffer_free(text);
}

void mailbox_show(elem_decoder *out, const elem_field *field, elem_octets address, span at)
{
    open_mailbox(out, field, address, at);
    report_close(out, field, at);
}

const char *read_mailboxes(const reading *r)
{
    GString *address = g_string_new(NULL);
    /* Gateways write "non-disclosure:;" for recipients that they may not name. */
    bool sound = octets_have(r->value, ':');

    for (size_t offset = 0, start = 0; address_next(r->value, &offset, address);
         start = offset + 1) {
        mailbox_show(
            r->out, r->rule->field, octets_of_buffer(address),
            span_of(r->source, text_trim(octets_at(r->value, span_between(start, offset)))));
        sound |= octets_have(octets_of_buffer(address), '@');
    }
    buffer_free(address);
    return sound ? NULL : "a mailbox";
}

static bool show_history(const reading *r, elem_octets mailbox, elem_octets time,
                         elem_octets reason)
{
    GString *address = g_string_new(NULL);
    size_t offset = 0;
    bool sound = address_next(mailbox, &offset, address);

    if (sound) {
        open_mailbox(r->out, r->rule->field, octets_of_buffer(address), reading_span(r));
        sound = read_part(r, read_date, &mixer_history_time, time) == NULL;
        read_part(r, read_text, &mixer_history_reason, reason);
        report_close(r->out, r->rule->field, reading_span(r));
    }
    buffer_free(address);
    return sound;
}

const char *read_history(const reading *r)
{
    scanner s = {r->value, 0};
    elem_octets mailbox = scan_clause(&s, ';');
    elem_octets time = scan_clause(&s, ';');

    return show_history(r, mailbox, time, scan_clause(&s, ';')) ? NULL
                                                                : "a mailbox, \";\" and a date";
}

/* Matches what stands before a word, or two, outside quotes and comments; and those too. */
static elem_octets scan_up_to(scanner *s, const char *first, const char *second)
{
    size_t start = s->position;

    for (size_t end = start; scan_gap(s); end = s->position) {
        if (s->text.data[s->position] == '"') {
            s->position = token_enclosed_end(s->text, s->position);
        } else if (octets_are(scan_token(s, "\""), first)) {
            scanner ahead = *s;

            if (second != NULL && !octets_are(scan_token(&ahead, ""), second))
                continue;
            *s = ahead;
            return text_trim(octets_at(s->text, span_between(start, end)));
        }
    }
    return NO_OCTETS;
}

/* Finds the parts of a redirection-history-item (section 4.6.2.2). False if it is none. */
static bool redirection_split(elem_octets value, elem_octets *mailbox, elem_octets *reason,
                              elem_octets *time)
{
    scanner s = {value, 0};

    if (!octets_are(scan_token(&s, ""), "intended") ||
        !octets_are(scan_token(&s, "\"<"), "recipient"))
        return false;
    *mailbox = scan_up_to(&s, "redirected", "to");
    *reason = scan_up_to(&s, "on", NULL);
    *time = scan_rest(&s);
    return reason->size > 0;
}

/* Release 0.1.0 wrote this field as a list's history, with the reason after it. */
const char *read_redirection(const reading *r)
{
    elem_octets mailbox;
    elem_octets reason;
    elem_octets time;
    bool sound = redirection_split(r->value, &mailbox, &reason, &time)
                     ? show_history(r, mailbox, time, reason)
                     : octets_have(r->value, ';') && read_history(r) == NULL;

    return sound ? NULL
                 : "\"intended recipient\", a mailbox, \"redirected to\", a reason, \"on\" and a "
                   "date";
}

const char *read_typed(const reading *r)
{
    scanner s = {r->value, 0};
    elem_octets type = scan_token(&s, ";");

    if (type.size == 0 || !scan_mark(&s, ";"))
        return "a type, \";\" and a name";

    bool is_x400 = octets_are(type, "x400");
    elem_octets value = text_trim(scan_rest(&s));
    GString *text = unfolded(is_x400 ? without_comment(value) : value);
    elem_octets name = octets_of_buffer(text);
    scanner words = {name, 0};

    /* The name of an MTA may stand before its domain. */
    scan_clause(&words, '/');

    elem_octets address =
        words.position <= name.size && !octets_have(octets_of(name.data, words.position), '=')
            ? octets_from(name, words.position - 1)
            : name;
    bool sound = !is_x400 || or_address_detect(address, false);

    report_open_octets(r->out, r->rule->field, reading_span(r), name);
    report_keyword(r->out, &mixer_address_type, span_of(r->source, type), type);
    if (is_x400 && sound)
        or_address_show(r->out, address, reading_span(r));
    report_close(r->out, r->rule->field, reading_span(r));
    buffer_free(text);
    return sound ? NULL : "an O/R address after the type x400";
}
