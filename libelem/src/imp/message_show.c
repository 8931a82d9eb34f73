#include "imp/message_show.h"

#include "imp/document.h"
#include "imp/fields.h"
#include "imp/trace.h"

static const pair_rule part_rules[PART_COUNT] = {
    [PART_ID] = {IN_ALL, IN_NONE},
    [PART_CMD] = {IN_ALL, IN_NONE},
    [PART_DOC] = {OP_SET(OP_DELIVER), IN_NONE},
};

static const pair_rule command_rules[CMD_COUNT] = {
    [CMD_OPERATION] = {IN_ALL, IN_NONE},
    [CMD_MAILBOX] = {IN_ALL, IN_NONE},
    [CMD_REFERENCE] = {IN_REPLIES | OP_SET(OP_CANCEL), IN_NONE},
    /* Section 7.7 gives CANCELED an ADDRESS, and section 3.4.6 does not. */
    [CMD_ADDRESS] = {OP_SET(OP_ACKNOWLEDGE) | OP_SET(OP_RESPONSE), OP_SET(OP_CANCELED)},
    [CMD_SERVICE] = {OP_SET(OP_DELIVER) | OP_SET(OP_ACKNOWLEDGE), IN_NONE},
    [CMD_ERROR_CLASS] = {IN_REPLIES, IN_NONE},
    [CMD_ERROR_STRING] = {IN_REPLIES, IN_NONE},
    [CMD_TRAIL] = {IN_REPLIES, IN_NONE},
    [CMD_TRACE] = {IN_ALL, IN_NONE},
};

static const pair_rule id_rules[ID_COUNT] = {{IN_ALL, IN_NONE}, {IN_ALL, IN_NONE}};

/* In the order of imp_mailbox_names. An address has only the first five. */
static const elem_field *const mailbox_fields[BOX_COUNT] = {
    &imp_mailbox_user,    &imp_mailbox_host, &imp_mailbox_net,   &imp_mailbox_mpm,
    &imp_mailbox_port,    &imp_mailbox_org,  &imp_mailbox_city,  &imp_mailbox_state,
    &imp_mailbox_country, &imp_mailbox_zip,  &imp_mailbox_phone,
};
static const elem_field *const address_fields[BOX_COUNT] = {
    &imp_address_user, &imp_address_host, &imp_address_net, &imp_address_mpm, &imp_address_port,
};

/* An ACKNOWLEDGE has all but the last (section 3.4.2). */
const char *const imp_service_names[] = {"REGULAR", "GENDEL", "PRIORITY", "FORWARD", NULL};
enum {
    SERVICE_FORWARD = 3
};

static void show_operation(const imp_view *view, const imp_value *value, const place *command)
{
    place where = place_named(command, "OPERATION");

    if (!rules_expect(view, value, ELEM_NAME, &where))
        return;
    report_keyword(view->out, &imp_operation, value_data_span(value), value->element.data);
    if (view->op == OP_UNKNOWN)
        report_fault(view->out, &imp_unknown_operation, value_data_span(value), &where,
                     "expected DELIVER, ACKNOWLEDGE, PROBE, RESPONSE, CANCEL or CANCELED, found %s",
                     text_quote(value->element.data).text);
}

static void show_id(const imp_view *view, const imp_value *list, const imp_id *id,
                    bool is_reference, const place *where)
{
    const imp_value *number = &id->pairs[ID_TRANSACTION];
    place pair = place_named(where, "MPM");

    if (value_is(list, ELEM_LIST))
        report_fault(view->out, &imp_id_as_list, value_span(list), where,
                     "expected PROPLIST, as in the examples, found LIST");
    else if (!rules_expect(view, list, ELEM_PROPLIST, where))
        return;
    if (is_reference)
        report_open(view->out, &imp_reference, value_span(list), NULL);
    rules_check_pairs(view, list, imp_id_names, id_rules, id->pairs, where);
    rules_show_mpm(view, is_reference ? &imp_reference_mpm : &imp_mpm, &id->pairs[ID_MPM], &id->mpm,
                   &pair);
    pair = place_named(where, "TRANSACTION");
    if (rules_expect(view, number, ELEM_INTEGER, &pair))
        report_integer(view->out, is_reference ? &imp_reference_transaction : &imp_transaction,
                       value_data_span(number), number->element.value);
    if (is_reference)
        report_close(view->out, &imp_reference, value_span(list));
}

static void show_box(const imp_view *view, const imp_value *list, const imp_box *box,
                     const elem_field *group, const place *where)
{
    const elem_field *const *fields = group == &imp_mailbox ? mailbox_fields : address_fields;
    const imp_value *pairs = box->pairs;

    if (!rules_expect(view, list, ELEM_PROPLIST, where))
        return;
    if (wants(view->out, group)) {
        GString *text = report_buffer(view->out);

        imp_append_box(text, box);
        report_open(view->out, group, value_span(list), text->str);
    }
    for (size_t i = 0; i < BOX_COUNT && fields[i] != NULL; i++) {
        if (!pairs[i].present)
            continue;

        place pair = place_named(where, imp_mailbox_names[i]);

        if (i == BOX_MPM)
            rules_show_mpm(view, fields[i], &pairs[i], &box->mpm, &pair);
        else
            rules_show_name(view, fields[i], &pairs[i], &pair);
    }
    if (box->others > 0)
        rules_show_others(view, list, imp_mailbox_names);
    if (!list->damaged &&
        !(pairs[BOX_USER].present &&
          (pairs[BOX_MPM].present || (pairs[BOX_NET].present && pairs[BOX_HOST].present))))
        report_fault(view->out, &imp_partial_address, value_span(list), where,
                     "expected USER with MPM, or with NET and HOST, found no %s",
                     !pairs[BOX_USER].present ? "USER" : "MPM and not both of the others");
    report_close(view->out, group, value_span(list));
}

static void show_service(const imp_view *view, const imp_value *value, const place *where)
{
    if (!rules_expect(view, value, ELEM_NAME, where))
        return;

    int service = text_keyword(value->element.data, imp_service_names);
    bool granted = view->op == OP_ACKNOWLEDGE;

    report_keyword(view->out, &imp_service, value_data_span(value), value->element.data);
    if (service < 0 || (granted && service == SERVICE_FORWARD))
        report_fault(view->out, &imp_bad_service, value_data_span(value), where,
                     "expected REGULAR, %sGENDEL or PRIORITY, found %s", granted ? "" : "FORWARD, ",
                     text_quote(value->element.data).text);
}

static void show_services(const imp_view *view, const imp_value *value, const place *where)
{
    imp_members members = imp_members_of(view->bag, value);
    place item = {where, NO_OCTETS, 0};
    imp_value member;

    if (!value_is(value, ELEM_LIST)) {
        show_service(view, value, where);
        return;
    }
    while (imp_next_member(&members, &member)) {
        item.number++;
        member = imp_follow(view->bag, member);
        show_service(view, &member, &item);
    }
    if (item.number == 0 && !value->damaged)
        report_fault(view->out, &imp_bad_service, value_span(value), where,
                     "expected one or more types of service, found none");
}

static void show_error_class(const imp_view *view, const imp_value *value, const place *where)
{
    int64_t class = value->element.value;

    if (!rules_expect(view, value, ELEM_INDEX, where))
        return;
    if (class >= 0)
        report_number(view->out, &imp_error_class, value_data_span(value), (uint64_t) class);
    if (elem_field_value_name(&imp_error_class, (uint64_t) class) == NULL)
        report_fault(view->out, &imp_bad_error_class, value_data_span(value), where,
                     "expected a class from 0 to 6, found %d", (int)class);
}

static void show_argument(const imp_view *view, const imp_message *message, size_t which,
                          const place *command)
{
    const imp_value *value = &message->command[which];
    place where = place_named(command, imp_command_names[which]);
    imp_box address;

    switch (which) {
    case CMD_MAILBOX:
        show_box(view, value, &message->mailbox, &imp_mailbox, &where);
        break;
    case CMD_REFERENCE:
        show_id(view, value, &message->reference, true, &where);
        break;
    case CMD_ADDRESS:
        imp_read_box(view->bag, value, &address);
        show_box(view, value, &address, &imp_address, &where);
        break;
    case CMD_SERVICE:
        show_services(view, value, &where);
        break;
    case CMD_ERROR_CLASS:
        show_error_class(view, value, &where);
        break;
    case CMD_ERROR_STRING:
        rules_show_name(view, &imp_error_string, value, &where);
        break;
    default:
        trace_show(view, value, which == CMD_TRAIL, &where);
        break;
    }
}

/* `parts` have been followed, so their offsets do not tell where their pairs stand. */
static void check_id_is_first(const imp_view *view, const imp_message *message, const place *where)
{
    const imp_value *parts = message->parts;
    imp_value written[PART_COUNT];

    if (view->bag->refs != NULL) {
        imp_find_pairs(view->bag, &message->whole, imp_part_names, written);
        parts = written;
    }
    if (parts[PART_ID].present && parts[PART_CMD].present &&
        parts[PART_CMD].element.offset < parts[PART_ID].element.offset)
        report_fault(view->out, &imp_cmd_before_id, value_span(&parts[PART_CMD]), where,
                     "expected ID before CMD, found it after");
}

static void check_document_is_last(const imp_view *view, const imp_message *message,
                                   const place *where)
{
    const imp_value *document = &message->parts[PART_DOC];
    imp_members after = {view->bag, document->end, message->whole.end};
    imp_value next;

    if (document->readable && imp_next_member(&after, &next) && next.readable)
        report_fault(view->out, &imp_doc_not_last, value_span(&next), where,
                     "expected the end of the message after DOC, found the pair %s",
                     text_quote(value_text(&next)).text);
}

static void show_meaning(const imp_view *view, const imp_message *message, const place *where,
                         const imp_link *link)
{
    const imp_value *command = &message->parts[PART_CMD];
    place in_id = place_named(where, "ID");
    place in_command = place_named(where, "CMD");

    show_operation(view, &message->command[CMD_OPERATION], &in_command);
    show_id(view, &message->parts[PART_ID], &message->id, false, &in_id);
    for (size_t i = CMD_OPERATION + 1; i < CMD_COUNT; i++) {
        if (message->command[i].present)
            show_argument(view, message, i, &in_command);
    }
    if (message->other_arguments > 0)
        rules_show_others(view, command, imp_command_names);
    if (message->other_parts > 0)
        rules_show_others(view, &message->whole, imp_part_names);
    document_show(view->bag, message, where, link != NULL ? link->news : NULL);

    rules_check_pairs(view, &message->whole, imp_part_names, part_rules, message->parts, where);
    if (rules_expect(view, command, ELEM_PROPLIST, &in_command))
        rules_check_pairs(view, command, imp_command_names, command_rules, message->command,
                          &in_command);
    check_id_is_first(view, message, where);
    check_document_is_last(view, message, where);
}

bool message_show_open(imp_bag *bag, imp_value member, const place *where, const imp_link *link)
{
    elem_decoder *out = bag->out;
    imp_value whole = imp_follow(bag, member);
    imp_message message;

    if (!value_is(&whole, ELEM_PROPLIST)) {
        if (whole.readable)
            report_fault(out, &imp_not_a_message, value_span(&member), where,
                         "expected a message, which is a PROPLIST, found %s",
                         code_name(whole.element.code));
        return false;
    }
    imp_read_message(bag, &whole, &message);
    if (wants(out, &imp_message_group)) {
        GString *summary = report_buffer(out);

        imp_append_summary(summary, &message);
        report_open(out, &imp_message_group, value_span(&member), summary->str);
    }
    show_meaning(&(imp_view){bag, out, message.op}, &message, where, link);
    if (link != NULL)
        transaction_show(out, link, &message, where);
    return true;
}
