/* Taking the parcels out of a bag. Each message stands or falls by itself. */
#include "imp/compose.h"
#include "imp/framer.h"
#include "node/parcel.h"
#include "node/part_copy.h"

static bool copy_pairs(part_copier *copier, const imp_value *whole, elem_writer *head,
                       GBytes **document)
{
    imp_members pairs = imp_members_of(copier->bag, whole);
    imp_value name;
    imp_value value;

    while (imp_next_pair(&pairs, &name, &value)) {
        if (!octets_are(value_text(&name), imp_part_names[PART_DOC])) {
            if (!part_copy_expanded(copier, head, &name) ||
                !part_copy_expanded(copier, head, &value))
                return false;
        } else if (*document != NULL) {
            copier->fault = "it has two documents";
            return false;
        } else if ((*document = part_copy_document(copier, &value)) == NULL) {
            return false;
        }
    }
    return true;
}

/* NULL with the copier's fault set, or with none if the message only names no transaction. */
static parcel *take_sound(part_copier *copier, const imp_value *whole)
{
    if (!whole->readable || whole->damaged) {
        copier->fault = "it is damaged";
        return NULL;
    }

    elem_writer *head = elem_writer_new();
    GBytes *document = NULL;

    elem_write_open(head, ELEM_PROPLIST, false);
    if (value_is(whole, ELEM_PROPLIST) && !copy_pairs(copier, whole, head, &document)) {
        elem_writer_free(head);
        g_bytes_unref(document);
        return NULL;
    }
    elem_write_close(head);
    copier->fault = NULL;
    return parcel_new(copier->bag->out, writer_finish(head), document);
}

static void copy_if_sound(part_copier *copier, elem_writer *out, const imp_message *message,
                          size_t argument)
{
    elem_writer *copy = elem_writer_new();

    if (part_copy_expanded(copier, copy, &message->command[argument])) {
        compose_name(out, imp_command_names[argument]);
        writer_copy_all(out, elem_writer_octets(copy));
    }
    elem_writer_free(copy);
}

/* What a reply needs of a faulty request. NULL if it cannot be answered. */
static parcel *take_faulty(part_copier *copier, imp_bag *bag, const imp_value *whole,
                           const char *fault)
{
    imp_message message;

    imp_read_message(bag, whole, &message);
    if (!imp_id_is_sound(&message.id) || op_is_reply(message.op))
        return NULL;

    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_PROPLIST, false);
    compose_id(writer, imp_part_names[PART_ID], &message.id);
    compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
    if (message.op != OP_UNKNOWN)
        compose_pair(writer, imp_command_names[CMD_OPERATION], imp_op_names[message.op]);
    if (message.op == OP_CANCEL)
        compose_id(writer, imp_command_names[CMD_REFERENCE],
                   imp_id_is_sound(&message.reference) ? &message.reference : &message.id);
    copy_if_sound(copier, writer, &message, CMD_MAILBOX);
    copy_if_sound(copier, writer, &message, CMD_TRACE);
    elem_write_close(writer);
    elem_write_close(writer);

    parcel *stub = parcel_new(bag->out, writer_finish(writer), NULL);

    if (stub != NULL)
        stub->fault = fault != NULL ? fault : "its command cannot be read";
    return stub;
}

static bool has_lost_members(const imp_bag *bag, size_t found)
{
    if (bag->overflowed || bag->messages == 0)
        return bag->overflowed || bag->unsound;

    imp_value top = imp_value_at(bag, bag->start);

    return value_is(&top, ELEM_LIST) && top.damaged &&
           (top.element.count == 0 || found < (size_t)top.element.value);
}

bag_losses parcels_unpack(GPtrArray *parcels, elem_decoder *decoder, elem_octets data)
{
    bag_losses losses = {0};
    size_t found = 0;
    imp_bag bag;
    imp_value member;

    imp_bag_index(&bag, decoder, data, 0, false);

    part_copier copier = part_copier_new(&bag);

    for (imp_members members = imp_messages_of(&bag); imp_next_member(&members, &member); found++) {
        imp_value whole = imp_follow(&bag, member);

        copier.message = value_span(&member);

        parcel *taken = take_sound(&copier, &whole);
        const char *fault = copier.fault;

        taken = taken != NULL ? taken : take_faulty(&copier, &bag, &whole, fault);
        if (taken != NULL)
            g_ptr_array_add(parcels, taken);
        else
            ++*(fault != NULL ? &losses.unreadable : &losses.unidentified);
    }
    losses.is_incomplete = has_lost_members(&bag, found);
    part_copier_clear(&copier);
    imp_bag_clear(&bag);
    return losses;
}

bag_losses parcels_unpack_all(GPtrArray *parcels, elem_decoder *decoder, elem_octets stream)
{
    bag_losses sum = {0};
    imp_framer framer;
    imp_unit unit;

    framer_init(&framer, decoder, true);
    framer_push(&framer, stream);
    while (framer_next(&framer, true, &unit)) {
        bag_losses one = unit.kind == UNIT_BAG
                             ? parcels_unpack(parcels, decoder, unit.data)
                             : (bag_losses){.is_incomplete = unit.kind != UNIT_PADDING};

        sum.unidentified += one.unidentified;
        sum.unreadable += one.unreadable;
        sum.is_incomplete |= one.is_incomplete;
    }
    framer_clear(&framer);
    return sum;
}
