#include "imp/message.h"

#include "base/hash.h"
#include "imp/date.h"

enum {
    SUMMARY_WORD = 64 /* the most octets of one name in a summary */
};

const char *const imp_op_names[] = {"DELIVER", "ACKNOWLEDGE", "PROBE", "RESPONSE",
                                    "CANCEL",  "CANCELED",    NULL};
const char *const imp_action_names[] = {"ORIGIN", "RELAY", "FORWARD", "DESTINATION", NULL};
const char *const imp_part_names[] = {"ID", "CMD", "DOC", NULL};
const char *const imp_id_names[] = {"MPM", "TRANSACTION", NULL};
const char *const imp_stamp_names[] = {"MPM", "DATE", "ACTION", NULL};
const char *const imp_command_names[] = {
    "OPERATION",   "MAILBOX",      "REFERENCE", "ADDRESS", "TYPE-OF-SERVICE",
    "ERROR-CLASS", "ERROR-STRING", "TRAIL",     "TRACE",   NULL};
const char *const imp_mailbox_names[] = {"USER", "HOST",  "NET",     "MPM", "PORT",  "ORG",
                                         "CITY", "STATE", "COUNTRY", "ZIP", "PHONE", NULL};

static void follow_all(imp_bag *bag, imp_value *values, size_t count)
{
    for (size_t i = 0; bag->refs != NULL && i < count; i++) {
        if (value_is(&values[i], ELEM_S_REF))
            values[i] = imp_follow(bag, values[i]);
    }
}

/* Finds and follows the pairs of a PROPLIST. Anything else has none. */
static size_t read_pairs(imp_bag *bag, const imp_value *list, const char *const *names,
                         imp_value *values, size_t count)
{
    static const imp_value nothing;
    size_t others =
        imp_find_pairs(bag, value_is(list, ELEM_PROPLIST) ? list : &nothing, names, values);

    follow_all(bag, values, count);
    return others;
}

/* As a LIST it holds the names and values in turn (section 7.1), or just the values (section 3.3).
 */
static void read_id(imp_bag *bag, const imp_value *list, imp_id *id)
{
    imp_members members = imp_members_of(bag, list);
    imp_value first;

    imp_find_pairs(bag, list, imp_id_names, id->pairs);
    if (value_is(list, ELEM_LIST) && imp_next_member(&members, &first) &&
        value_is(&first, ELEM_PROPLIST)) {
        id->pairs[ID_MPM] = first;
        if (imp_next_member(&members, &first))
            id->pairs[ID_TRANSACTION] = first;
    }
    follow_all(bag, id->pairs, ID_COUNT);
    id->mpm = imp_read_mpm(bag, &id->pairs[ID_MPM]);
}

void imp_read_box(imp_bag *bag, const imp_value *list, imp_box *box)
{
    box->others = read_pairs(bag, list, imp_mailbox_names, box->pairs, BOX_COUNT);
    box->mpm = imp_read_mpm(bag, &box->pairs[BOX_MPM]);
}

void imp_read_command(imp_bag *bag, const imp_value *whole, imp_message *message)
{
    message->whole = *whole;
    message->other_parts = read_pairs(bag, whole, imp_part_names, message->parts, PART_DOC);
    message->other_arguments =
        read_pairs(bag, &message->parts[PART_CMD], imp_command_names, message->command, CMD_COUNT);

    int op = text_keyword(value_text(&message->command[CMD_OPERATION]), imp_op_names);

    message->op = op >= 0 ? (imp_op)op : OP_UNKNOWN;
    read_id(bag, &message->parts[PART_ID], &message->id);
    read_id(bag, &message->command[CMD_REFERENCE], &message->reference);
}

void imp_read_message(imp_bag *bag, const imp_value *whole, imp_message *message)
{
    imp_read_command(bag, whole, message);
    imp_read_box(bag, &message->command[CMD_MAILBOX], &message->mailbox);
}

uint64_t imp_id_key(uint64_t seed, const imp_id *id, bool cancels)
{
    return hash_number(imp_hash_mpm(hash_number(seed, cancels), &id->mpm),
                       (uint64_t)id->pairs[ID_TRANSACTION].element.value);
}

/* A CANCEL and its CANCELED both name the transaction to be cancelled, so that pairs them. */
bool imp_transaction_key(uint64_t seed, const imp_message *message, uint64_t *key)
{
    bool cancels = message->op == OP_CANCEL || message->op == OP_CANCELED;
    const imp_id *id = cancels || op_is_reply(message->op) ? &message->reference : &message->id;

    if (id->mpm.form == MPM_NONE || !value_is_number(&id->pairs[ID_TRANSACTION]))
        return false;
    *key = imp_id_key(seed, id, cancels);
    return true;
}

imp_members imp_messages_of(const imp_bag *bag)
{
    if (bag->overflowed || bag->messages == 0)
        return (imp_members){bag, 0, 0};

    imp_value top = imp_value_at(bag, bag->start);

    return bag->message_depth == 0 ? (imp_members){bag, bag->start, top.end}
                                   : imp_members_of(bag, &top);
}

imp_members imp_stamps_of(const imp_bag *bag, const imp_value *trace)
{
    if (value_is(trace, ELEM_PROPLIST))
        return imp_members_alone(bag, trace);
    return imp_members_of(bag, trace);
}

bool imp_next_stamp(imp_bag *bag, imp_members *stamps, imp_stamp *stamp)
{
    if (!imp_next_member(stamps, &stamp->whole))
        return false;
    follow_all(bag, &stamp->whole, 1);
    read_pairs(bag, &stamp->whole, imp_stamp_names, stamp->pairs, STAMP_COUNT);

    int action = text_keyword(value_text(&stamp->pairs[STAMP_ACTION]), imp_action_names);

    stamp->action = action >= 0 ? (imp_action)action : ACTION_UNKNOWN;
    stamp->mpm = imp_read_mpm(bag, &stamp->pairs[STAMP_MPM]);
    stamp->dated = imp_parse_date(value_text(&stamp->pairs[STAMP_DATE]), &stamp->time);
    return true;
}

static void append_word(GString *out, const char *before, const imp_value *value)
{
    if (value_is_number(value))
        text_append_int(g_string_append(out, before), value->element.value);
    else if (value_is_string(value))
        text_abridge(g_string_append(out, before), value->element.data, TEXT_DISPLAY, SUMMARY_WORD);
}

void imp_append_box(GString *out, const imp_box *box)
{
    if (!value_is_string(&box->pairs[BOX_USER]))
        g_string_append_c(out, '?');
    append_word(out, "", &box->pairs[BOX_USER]);
    if (box->pairs[BOX_HOST].present)
        append_word(out, "@", &box->pairs[BOX_HOST]);
    else if (box->mpm.well_formed)
        imp_append_mpm(g_string_append_c(out, '@'), &box->mpm);
}

void imp_append_summary(GString *out, const imp_message *message)
{
    const imp_value *command = message->command;

    if (message->op != OP_UNKNOWN)
        g_string_append(out, imp_op_names[message->op]);
    else if (value_text(&command[CMD_OPERATION]).size > 0)
        append_word(out, "", &command[CMD_OPERATION]);
    else
        g_string_append(out, "Message");
    append_word(out, " ", &message->id.pairs[ID_TRANSACTION]);
    append_word(out, " for ", &message->reference.pairs[ID_TRANSACTION]);
    if (op_is_reply(message->op)) {
        append_word(out, ": ", &command[CMD_ERROR_STRING]);
        if (value_is_number(&command[CMD_ERROR_CLASS]) &&
            command[CMD_ERROR_CLASS].element.value != 0) {
            append_word(out, " (error class ", &command[CMD_ERROR_CLASS]);
            g_string_append_c(out, ')');
        }
    } else if (value_is(&command[CMD_MAILBOX], ELEM_PROPLIST)) {
        imp_append_box(g_string_append(out, " to "), &message->mailbox);
    }
}
