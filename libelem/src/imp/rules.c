#include "imp/rules.h"

#include "element/value.h"
#include "imp/fields.h"

void rules_check_pairs(const imp_view *view, const imp_value *list, const char *const *names,
                       const pair_rule *rules, const imp_value *values, const place *where)
{
    unsigned op = OP_SET(view->op);

    for (size_t i = 0; names[i] != NULL; i++) {
        bool always = rules[i].required == IN_ALL;

        if (!values[i].present && (rules[i].required & op) != 0 && !list->damaged) {
            report_fault(view->out, &imp_missing_pair, value_span(list), where,
                         "expected the pair %s%s%s, found none", names[i], always ? "" : " in ",
                         always ? "" : imp_op_names[view->op]);
        } else if (values[i].present && view->op != OP_UNKNOWN &&
                   ((rules[i].required | rules[i].optional) & op) == 0) {
            place pair = place_named(where, names[i]);

            report_fault(view->out, &imp_unexpected_pair, value_span(&values[i]), &pair,
                         "expected no %s in %s, found one", names[i], imp_op_names[view->op]);
        }
    }
}

bool rules_expect(const imp_view *view, const imp_value *value, elem_code code, const place *where)
{
    if (!value->readable || value->element.code == code)
        return value->readable;

    bool similar =
        code == ELEM_NAME ? value_is_string(value) : !code_is_list(code) && value_is_number(value);
    GString *found = report_buffer(view->out);

    value_append_typed(found, &value->element);
    report_fault(view->out, similar ? &imp_loose_type : &imp_wrong_type, value_span(value), where,
                 "expected %s, found %s", code_name(code), found->str);
    return similar;
}

void rules_show_name(const imp_view *view, const elem_field *field, const imp_value *value,
                     const place *where)
{
    if (rules_expect(view, value, ELEM_NAME, where))
        report_octets(view->out, field, value_data_span(value), value->element.data);
}

void rules_show_mpm(const imp_view *view, const elem_field *field, const imp_value *value,
                    const imp_mpm_id *mpm, const place *where)
{
    elem_decoder *out = view->out;
    const imp_value *address = &mpm->address;
    place pair = place_named(where, mpm->form == MPM_IA ? "IA" : "X121");

    if (!rules_expect(view, value, ELEM_PROPLIST, where))
        return;
    if (mpm->form == MPM_NONE && !value->damaged)
        report_fault(out, &imp_bad_mpm, value_span(value), where,
                     "expected the pair IA or X121, found neither");
    else if (mpm->pairs > 1)
        report_fault(out, &imp_bad_mpm, value_span(value), where, "expected one pair, found %zu",
                     mpm->pairs);
    if (mpm->form == MPM_IA && value_is(address, ELEM_INTEGER))
        report_fault(out, &imp_ia_as_integer, value_span(address), &pair,
                     "expected NAME, found INTEGER; read as the 32-bit address");
    else if (!rules_expect(view, address, ELEM_NAME, &pair))
        return;
    if (wants(out, field)) {
        GString *text = report_buffer(out);

        imp_append_mpm(text, mpm);
        report_octets(out, field, value_data_span(address), octets_of_buffer(text));
    }
    if (!mpm->well_formed)
        report_fault(out, &imp_bad_mpm, value_data_span(address), &pair, "expected %s, found %s",
                     mpm->form == MPM_IA ? "4 or 6 numbers from 0 to 255 with commas between them"
                                         : "1 to 14 digits",
                     text_quote(address->element.data).text);
}

void rules_show_others(const imp_view *view, const imp_value *list, const char *const *names)
{
    imp_members members = imp_members_of(view->bag, list);
    imp_value name;
    imp_value value;

    while (wants(view->out, &imp_other_pair) && imp_next_pair(&members, &name, &value)) {
        if (!value_is(&name, ELEM_NAME) || !value.readable ||
            text_keyword(name.element.data, names) >= 0)
            continue;

        GString *text = report_buffer(view->out);

        append_octets(text, name.element.data);
        value_append_typed(g_string_append(text, ": "), &value.element);
        report_octets(view->out, &imp_other_pair, value_span(&value), octets_of_buffer(text));
    }
}
