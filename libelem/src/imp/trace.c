#include "imp/trace.h"

#include "base/calendar.h"
#include "imp/fields.h"

typedef struct stamp_fields {
    const elem_field *list, *stamp, *action, *mpm, *date, *time;
} stamp_fields;

static const stamp_fields trace_fields = {&imp_trace,     &imp_trace_stamp, &imp_trace_action,
                                          &imp_trace_mpm, &imp_trace_date,  &imp_trace_time};
static const stamp_fields trail_fields = {&imp_trail,     &imp_trail_stamp, &imp_trail_action,
                                          &imp_trail_mpm, &imp_trail_date,  &imp_trail_time};

static const pair_rule stamp_rules[STAMP_COUNT] = {{IN_ALL, 0}, {IN_ALL, 0}, {IN_ALL, 0}};

/* Section 5.2: a relay looks back to the latest FORWARD, and a forwarder only at FORWARDs. */
bool loop_finder_add(loop_finder *finder, uint64_t mpm, imp_action action)
{
    if (action == ACTION_FORWARD)
        hash_set_clear(&finder->since_forward);

    bool seen = !hash_set_add(&finder->since_forward, mpm);

    if (action == ACTION_FORWARD)
        return !hash_set_add(&finder->forwarders, mpm);
    return action == ACTION_RELAY && seen;
}

void loop_finder_clear(loop_finder *finder)
{
    hash_set_clear(&finder->since_forward);
    hash_set_clear(&finder->forwarders);
}

static const char *summarise(elem_decoder *out, const imp_stamp *stamp)
{
    GString *text = report_buffer(out);

    g_string_append(text, stamp->action != ACTION_UNKNOWN ? imp_action_names[stamp->action] : "?");
    if (stamp->mpm.well_formed)
        imp_append_mpm(g_string_append(text, " at "), &stamp->mpm);
    if (stamp->dated)
        calendar_append_rfc3339(g_string_append(text, ", "), stamp->time);
    return text->str;
}

static void show_stamp(const imp_view *view, const stamp_fields *fields, const imp_stamp *stamp,
                       const place *where)
{
    elem_decoder *out = view->out;
    const imp_value *action = &stamp->pairs[STAMP_ACTION];
    const imp_value *date = &stamp->pairs[STAMP_DATE];
    place pair = place_named(where, "ACTION");

    rules_check_pairs(view, &stamp->whole, imp_stamp_names, stamp_rules, stamp->pairs, where);
    if (rules_expect(view, action, ELEM_NAME, &pair)) {
        report_keyword(out, fields->action, value_data_span(action), action->element.data);
        if (stamp->action == ACTION_UNKNOWN)
            report_fault(out, &imp_bad_action, value_data_span(action), &pair,
                         "expected ORIGIN, RELAY, FORWARD or DESTINATION, found %s",
                         text_quote(action->element.data).text);
    }
    pair = place_named(where, "MPM");
    rules_show_mpm(view, fields->mpm, &stamp->pairs[STAMP_MPM], &stamp->mpm, &pair);
    pair = place_named(where, "DATE");
    rules_show_name(view, fields->date, date, &pair);
    if (stamp->dated)
        report_time(out, fields->time, value_data_span(date), stamp->time);
    else if (value_is_string(date))
        report_fault(out, &imp_bad_date, value_data_span(date), &pair,
                     "expected a real date as yyyy-mm-dd-hh:mm:ss,fff+hh:mm, found %s",
                     text_quote(date->element.data).text);
}

static void check_loop(const imp_view *view, loop_finder *finder, const imp_stamp *stamp,
                       const place *where)
{
    if (!stamp->mpm.well_formed ||
        !loop_finder_add(finder, imp_hash_mpm(view->out->seed, &stamp->mpm), stamp->action))
        return;

    GString *mpm = report_buffer(view->out);

    imp_append_mpm(mpm, &stamp->mpm);
    report_fault(view->out, &imp_routing_loop, value_span(&stamp->whole), where,
                 "expected an MPM that has not %s the message, found %s again",
                 stamp->action == ACTION_FORWARD ? "forwarded" : "handled", mpm->str);
}

void trace_show(const imp_view *view, const imp_value *trace, bool is_trail, const place *where)
{
    elem_decoder *out = view->out;
    const stamp_fields *fields = is_trail ? &trail_fields : &trace_fields;
    bool bare = value_is(trace, ELEM_PROPLIST);
    imp_members stamps = imp_stamps_of(view->bag, trace);
    place item = {where, NO_OCTETS, 0};
    loop_finder finder = {0};
    imp_stamp stamp;

    if (!bare && !rules_expect(view, trace, ELEM_LIST, where))
        return;
    report_open(out, fields->list, value_span(trace), NULL);
    if (bare)
        report_fault(out, &imp_bare_stamp, value_span(trace), where,
                     "expected a LIST of stamps, found one stamp by itself");
    while (imp_next_stamp(view->bag, &stamps, &stamp)) {
        const place *here = bare ? where : &item;

        item.number++;
        if (!rules_expect(view, &stamp.whole, ELEM_PROPLIST, here))
            continue;
        if (wants(out, fields->stamp))
            report_open(out, fields->stamp, value_span(&stamp.whole), summarise(out, &stamp));
        show_stamp(view, fields, &stamp, here);
        if (!is_trail)
            check_loop(view, &finder, &stamp, here);
        report_close(out, fields->stamp, value_span(&stamp.whole));
    }
    if (item.number == 0 && !trace->damaged)
        report_fault(out, &imp_empty_trace, value_span(trace), where,
                     "expected the stamp of at least the originating MPM, found none");
    report_close(out, fields->list, value_span(trace));
    loop_finder_clear(&finder);
}
