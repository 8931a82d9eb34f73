/* Mutators of messages: their pairs, operations and traces. */
#include "imp/fields.h"
#include "imp/message.h"
#include "impfuzz/mutate/mutator.h"

static const char *pick_name(rng *dice, const char *const *names)
{
    size_t count = 0;

    while (names[count] != NULL)
        count++;
    return names[rng_below(dice, count)];
}

static GString *name_element(const char *name)
{
    return append_element(g_string_new(NULL), ELEM_NAME, 0, octets_of_string(name));
}

/* A name with the element after it, or nothing. */
static span pick_pair(rng *dice, const GArray *nodes, elem_octets data)
{
    const node *key = layout_pick(dice, nodes, data, node_has_field, &imp_element_key);

    for (const node *next = key; key != NULL && next < &g_array_index(nodes, node, nodes->len);
         next++) {
        if (next->parent == key->parent && node_is_element(next, data, NULL))
            return span_between(key->at.offset, span_end(next->at));
    }
    return NOWHERE;
}

static bool change_pair(change *c)
{
    span pair = pick_pair(c->dice, c->nodes, octets_of_buffer(c->data));

    if (pair.length == 0)
        return false;
    if (rng_one_in(c->dice, 2))
        return change_replace(c, pair, NO_OCTETS);
    return change_replace(c, (span){pair.offset, 0}, change_octets(c, pair));
}

static bool add_pair(change *c)
{
    GArray *theirs = layout_read(LAYER_BAGS, c->donor);
    span graft = pick_pair(c->dice, theirs, c->donor);
    span pair = pick_pair(c->dice, c->nodes, octets_of_buffer(c->data));

    g_array_unref(theirs);
    return graft.length > 0 && pair.length > 0 &&
           change_replace(c, (span){span_end(pair), 0}, octets_at(c->donor, graft));
}

static bool rename_pair(change *c)
{
    static const char *const others[] = {"IA", "X121", "SUBJECT", "", NULL};
    static const char *const *const lists[] = {imp_part_names,    imp_id_names,
                                               imp_stamp_names,   imp_command_names,
                                               imp_mailbox_names, others};
    const node *key = change_pick(c, node_has_field, &imp_element_key);
    const char *const *names = RNG_PICK(c->dice, lists);

    return key != NULL && change_take(c, key->at, name_element(pick_name(c->dice, names)));
}

/* Replaces the NAME whose characters `field` has. */
static bool set_keyword(change *c, const elem_field *field, const char *const *names)
{
    const node *target = change_pick(c, node_has_field, field);
    const uint8_t *header =
        target != NULL ? (const uint8_t *)c->data->str + target->at.offset - 2 : NULL;

    return header != NULL && header[0] == ELEM_NAME && header[1] == target->at.length &&
           change_take(c, (span){target->at.offset - 2, target->at.length + 2},
                       name_element(pick_name(c->dice, names)));
}

static bool change_operation(change *c)
{
    return set_keyword(c, &imp_operation, imp_op_names);
}

static bool change_action(change *c)
{
    return set_keyword(c, rng_one_in(c->dice, 4) ? &imp_trail_action : &imp_trace_action,
                       imp_action_names);
}

static bool change_stamps(change *c)
{
    const node *stamp = change_pick(c, node_has_field,
                                    rng_one_in(c->dice, 4) ? &imp_trail_stamp : &imp_trace_stamp);

    if (stamp == NULL || stamp->parent < 0)
        return false;

    span list = g_array_index(c->nodes, node, stamp->parent).at;
    GString *with = g_string_new(NULL);

    if (rng_one_in(c->dice, 3)) {
        append_octets(with, change_octets(c, stamp->at));
        return change_take(c, list, with);
    }
    for (size_t copies = rng_below(c->dice, 3) * (rng_one_in(c->dice, 4) ? 20 : 1); copies > 0;
         copies--)
        append_octets(with, change_octets(c, stamp->at));
    g_string_replace(with, "\6ORIGIN", "\5RELAY", 0);
    return change_take(c,
                       (span){with->len > 0 ? span_end(stamp->at) : stamp->at.offset,
                              with->len > 0 ? 0 : stamp->at.length},
                       with);
}

static bool unbag(change *c)
{
    const node *message = change_pick(c, node_has_field, &imp_message_group);

    return message != NULL &&
           change_replace(c, (span){0, c->data->len}, change_octets(c, message->at));
}

const mutator message_mutators[] = {
    {"msg-pair", LAYER_BAGS, true, change_pair, "Takes a pair out, or repeats it"},
    {"msg-add-pair", LAYER_BAGS, true, add_pair, "Adds a pair of another input"},
    {"msg-rename", LAYER_BAGS, true, rename_pair, "Gives a pair another of the RFC's names"},
    {"msg-operation", LAYER_BAGS, true, change_operation,
     "Changes the operation, and not its arguments"},
    {"msg-action", LAYER_BAGS, true, change_action, "Changes a stamp's action"},
    {"msg-trace", LAYER_BAGS, true, change_stamps,
     "Takes a stamp out, repeats it, or leaves it bare"},
    {"msg-bare", LAYER_BAGS, true, unbag, "Takes a message out of its bag"},
    {0},
};
