#include "node/mpm_reply.h"

#include "imp/compose.h"

static void copy_value(elem_writer *writer, const imp_bag *bag, const imp_value *value)
{
    writer_copy_all(writer, octets_at(bag->data, value_span(value)));
}

/* The stamps of a message's trace under `name`, and then this MPM's. */
static void write_stamps(elem_writer *writer, const agent *self, const parcel_view *view,
                         size_t name, imp_action action, elem_time now)
{
    imp_value stamp;

    compose_open(writer, imp_command_names[name], ELEM_LIST);
    for (imp_members stamps = imp_stamps_of(&view->bag, &view->message.command[CMD_TRACE]);
         imp_next_member(&stamps, &stamp);)
        copy_value(writer, &view->bag, &stamp);
    if (action != ACTION_UNKNOWN)
        compose_stamp(writer, self->ia, now, action);
    elem_write_close(writer);
}

static void write_address(elem_writer *writer, const agent *self, const imp_box *asked,
                          const answer_terms *terms)
{
    GString *user = terms->user != NULL ? g_string_new(terms->user)
                                        : buffer_of(value_text(&asked->pairs[BOX_USER]));

    compose_address(writer, imp_command_names[CMD_ADDRESS],
                    terms->mpm != NULL ? terms->mpm : self->ia,
                    user->len > 0 ? user->str : "*MPM*");
    buffer_free(user);
}

parcel *reply_to(agent *self, const parcel_view *request, const answer_terms *terms, elem_time now)
{
    const imp_message *asked = &request->message;
    imp_op op = asked->op == OP_UNKNOWN ? OP_ACKNOWLEDGE : asked->op + 1;
    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_PROPLIST, false);
    compose_own_id(writer, imp_part_names[PART_ID], self->ia, self->transaction);
    self->transaction = self->transaction < INT32_MAX ? self->transaction + 1 : 0;
    compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
    compose_mpm_mailbox(writer, &asked->id);
    compose_pair(writer, imp_command_names[CMD_OPERATION], imp_op_names[op]);
    compose_id(writer, imp_command_names[CMD_REFERENCE],
               op == OP_CANCELED ? &asked->reference : &asked->id);
    write_address(writer, self, &asked->mailbox, terms);
    if (op == OP_ACKNOWLEDGE)
        compose_pair(writer, imp_command_names[CMD_SERVICE],
                     terms->service != NULL ? terms->service : "REGULAR");
    compose_name(writer, imp_command_names[CMD_ERROR_CLASS]);
    elem_write_number(writer, ELEM_INDEX, terms->class);
    compose_pair(writer, imp_command_names[CMD_ERROR_STRING], terms->text);
    write_stamps(writer, self, request, CMD_TRAIL, terms->action, now);
    compose_open(writer, imp_command_names[CMD_TRACE], ELEM_LIST);
    compose_stamp(writer, self->ia, now, ACTION_ORIGIN);
    while (elem_write_close(writer))
        continue;
    return parcel_new(self->decoder, writer_finish(writer), NULL);
}

static bool is_at(const imp_value *value, const imp_value *known)
{
    return known->present && value->element.offset == known->element.offset;
}

static void rewrite_command(elem_writer *writer, const agent *self, const parcel_view *view,
                            imp_action action, const moved_mailbox *moved, elem_time now)
{
    const imp_value *command = view->message.command;
    imp_members pairs = imp_members_of(&view->bag, &view->message.parts[PART_CMD]);
    imp_value name;
    imp_value value;

    compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
    while (imp_next_pair(&pairs, &name, &value)) {
        if (moved != NULL && is_at(&value, &command[CMD_MAILBOX])) {
            compose_address(writer, imp_command_names[CMD_MAILBOX], moved->new_mpm,
                            moved->new_user);
        } else if (!is_at(&value, &command[CMD_TRACE])) {
            copy_value(writer, &view->bag, &name);
            copy_value(writer, &view->bag, &value);
        }
    }
    write_stamps(writer, self, view, CMD_TRACE, action, now);
    elem_write_close(writer);
}

parcel *restamp(const agent *self, const parcel *old, const parcel_view *view, imp_action action,
                const moved_mailbox *moved, elem_time now)
{
    elem_writer *writer = elem_writer_new();
    imp_members pairs = imp_members_of(&view->bag, &view->message.whole);
    imp_value name;
    imp_value value;

    elem_write_open(writer, ELEM_PROPLIST, false);
    while (imp_next_pair(&pairs, &name, &value)) {
        if (is_at(&value, &view->message.parts[PART_CMD])) {
            rewrite_command(writer, self, view, action, moved, now);
        } else {
            copy_value(writer, &view->bag, &name);
            copy_value(writer, &view->bag, &value);
        }
    }
    elem_write_close(writer);
    return parcel_new(self->decoder, writer_finish(writer),
                      old->document != NULL ? g_bytes_ref(old->document) : NULL);
}
