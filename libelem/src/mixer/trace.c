#include "mixer/trace.h"

#include "base/scan.h"
#include "mail/date.h"
#include "mail/token.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/name_values.h"
#include "mixer/values.h"

enum {
    LONGEST_NAME = 80
};

static const elem_field *const received_fields[HOP_COUNT] = {
    &mixer_trace_mta,       &mixer_trace_domain,       &mixer_trace_deferred,
    &mixer_trace_converted, &mixer_trace_tried_domain, &mixer_trace_tried_mta,
    &mixer_trace_action,    &mixer_trace_time,         &mixer_trace_delay};
static const elem_field *const report_fields[HOP_COUNT] = {
    &mixer_dsn_trace_mta,       &mixer_dsn_trace_domain,       &mixer_dsn_trace_deferred,
    &mixer_dsn_trace_converted, &mixer_dsn_trace_tried_domain, &mixer_dsn_trace_tried_mta,
    &mixer_dsn_trace_action,    &mixer_dsn_trace_time,         &mixer_dsn_trace_delay};

static bool scan_word(scanner *s, const char *word)
{
    scanner ahead = *s;
    bool found = octets_are(scan_token(&ahead, "\"/"), word);

    *s = found ? ahead : *s;
    return found;
}

static elem_octets scan_name(scanner *s)
{
    if (!scan_gap(s) || s->text.data[s->position] != '"')
        return scan_token(s, "");

    size_t start = s->position;

    s->position = token_enclosed_end(s->text, start);
    return octets_at(s->text, span_between(start, s->position));
}

static void set_part(hop *found, hop_part part, scanner *s)
{
    scan_gap(s);
    found->has_surplus |= found->parts[part].size > 0;
    found->parts[part] = scan_rest(s);
}

/* The first example of a report has "arrival DATE action ACTIONS". */
static void split_arrival(hop *found, scanner *s)
{
    size_t start = s->position;
    size_t end = start;

    while (!scan_word(s, "action") && scan_token(s, "").size > 0)
        end = s->position;
    found->parts[HOP_TIME] = octets_at(s->text, span_between(start, end));
    set_part(found, HOP_ACTIONS, s);
}

static void split_clause(hop *found, elem_octets clause)
{
    scanner s = {clause, 0};
    scanner first = s;

    if (scan_word(&s, "deferred")) {
        scan_word(&s, "until");
        set_part(found, HOP_DEFERRED, &s);
    } else if (scan_word(&s, "converted")) {
        elem_octets rest = text_trim(scan_rest(&s));

        /* These brackets are no comment. */
        found->parts[HOP_CONVERTED] =
            octets_begin(rest, "(")
                ? octets_at(rest, span_between(1, MAX(token_enclosed_end(rest, 0), 2) - 1))
                : rest;
    } else if (scan_word(&s, "attempted")) {
        bool is_mta = !scan_word(&s, "MD") && scan_word(&s, "MTA");

        set_part(found, is_mta ? HOP_TRIED_MTA : HOP_TRIED_DOMAIN, &s);
    } else if (scan_word(&s, "arrival")) {
        split_arrival(found, &s);
    } else if (scan_gap(&s)) {
        set_part(found,
                 text_keyword(scan_token(&first, ","), trace_actions) >= 0 ? HOP_ACTIONS : HOP_TIME,
                 &s);
    }
}

hop hop_split(elem_octets value)
{
    scanner clauses = {value, 0};
    scanner s = {scan_clause(&clauses, ';'), 0};
    hop found = {0};

    scan_word(&s, "by");
    if (scan_word(&s, "mta")) {
        found.parts[HOP_MTA] = scan_name(&s);
        scan_word(&s, "in");
    }
    set_part(&found, HOP_DOMAIN, &s);
    while (!scan_done(&clauses))
        split_clause(&found, scan_clause(&clauses, ';'));
    found.timed = found.parts[HOP_TIME].size > 0 &&
                  date_read(found.parts[HOP_TIME], &found.arrival) != DATE_UNREADABLE;
    return found;
}

GString *hop_mta_name(elem_octets word)
{
    scanner s = {word, 0};
    GString *text = unfolded(scan_name(&s));
    GString *name = g_string_new(NULL);

    token_append_unquoted(name, octets_of_buffer(text));
    buffer_free(text);
    return name;
}

static const char *read_mta(const reading *r)
{
    GString *name = hop_mta_name(r->value);

    report_octets(r->out, r->rule->field, reading_span(r), octets_of_buffer(name));
    buffer_free(name);
    return NULL;
}

static const char *read_actions(const reading *r)
{
    scanner s = {r->value, 0};

    do {
        elem_octets action = scan_token(&s, ",");

        if (text_keyword(action, trace_actions) < 0)
            return "the actions Relayed, Rerouted, Redirected and Expanded";
        report_keyword(r->out, r->rule->field, span_of(r->source, action), action);
        scan_mark(&s, ",");
    } while (scan_gap(&s));
    return NULL;
}

/* Hops lie centuries apart only in faulty input. */
static int64_t delay_between(const hop *before, const hop *after)
{
    const int64_t most = INT64_MAX / NANOSECONDS;

    return CLAMP(after->arrival.seconds - before->arrival.seconds, -most, most) * NANOSECONDS;
}

const char *read_trace(const reading *r)
{
    static value_reader *const readers[HOP_DELAY] = {
        read_mta,       read_global_id, read_date,    read_information_types,
        read_global_id, read_mta,       read_actions, read_date};
    const elem_field *const *fields =
        r->rule->field == &mixer_trace ? received_fields : report_fields;
    hop found = hop_split(r->value);
    hop before = hop_split(r->next);
    const char *expected = NULL;

    header_open_group(r->out, r->rule->field, r->source, r->value);
    for (size_t i = 0; i < HOP_DELAY; i++) {
        const char *fault =
            found.parts[i].size > 0 ? read_part(r, readers[i], fields[i], found.parts[i]) : NULL;

        expected = expected != NULL ? expected : fault;
    }
    if (found.timed && before.timed)
        report_integer(r->out, fields[HOP_DELAY], NOWHERE, delay_between(&before, &found));
    report_close(r->out, r->rule->field, reading_span(r));
    if (expected == NULL &&
        (found.has_surplus || !found.timed || found.parts[HOP_DOMAIN].size == 0 ||
         found.parts[HOP_ACTIONS].size == 0))
        return "\"by\" and a domain, then actions and a date, with \";\" between them";
    return expected;
}

static void append_hop(GString *route, const hop *found, const hop *before)
{
    GString *name = found->parts[HOP_MTA].size > 0 ? hop_mta_name(found->parts[HOP_MTA])
                                                   : unfolded(found->parts[HOP_DOMAIN]);

    text_abridge(g_string_append(route, route->len > 0 ? " > " : ""), octets_of_buffer(name),
                 TEXT_DISPLAY, LONGEST_NAME);
    if (found->timed && before->timed)
        g_string_append_printf(route, " (%+" G_GINT64_FORMAT " s)",
                               delay_between(before, found) / NANOSECONDS);
    buffer_free(name);
}

void route_show(elem_decoder *out, elem_octets mail)
{
    if (!wants(out, &mixer_route))
        return;

    GArray *values = g_array_new(FALSE, FALSE, sizeof(elem_octets));
    GString *route = report_buffer(out);
    hop before = {0};
    mail_header header;

    for (size_t offset = 0; header_next(mail, &offset, &header);) {
        if (octets_are(header.name, mixer_trace.label))
            g_array_append_val(values, header.value);
    }
    for (guint i = values->len; i > 0; i--) {
        hop found = hop_split(g_array_index(values, elem_octets, i - 1));

        append_hop(route, &found, &before);
        before = found;
    }
    if (route->len > 0)
        report_octets(out, &mixer_route, NOWHERE, octets_of_buffer(route));
    g_array_unref(values);
}
