#include "imp/compose.h"

#include "base/calendar.h"

void compose_name(elem_writer *writer, const char *text)
{
    elem_write_octets(writer, ELEM_NAME, octets_at(octets_of_string(text), (span){0, UINT8_MAX}));
}

void compose_pair(elem_writer *writer, const char *name, const char *value)
{
    compose_name(writer, name);
    compose_name(writer, value);
}

void compose_open(elem_writer *writer, const char *name, elem_code code)
{
    compose_name(writer, name);
    elem_write_open(writer, code, false);
}

void compose_mpm(elem_writer *writer, mpm_form form, const char *address)
{
    compose_open(writer, "MPM", ELEM_PROPLIST);
    compose_pair(writer, form == MPM_IA ? "IA" : "X121", address);
    elem_write_close(writer);
}

static void copy_mpm(elem_writer *writer, const imp_mpm_id *mpm)
{
    GString *address = g_string_new(NULL);

    imp_append_mpm(address, mpm);
    compose_mpm(writer, mpm->form, address->str);
    buffer_free(address);
}

static void end_id(elem_writer *writer, int64_t transaction)
{
    compose_name(writer, imp_id_names[ID_TRANSACTION]);
    elem_write_number(writer, ELEM_INTEGER, transaction);
    elem_write_close(writer);
}

void compose_own_id(elem_writer *writer, const char *name, const char *ia, int32_t transaction)
{
    compose_open(writer, name, ELEM_PROPLIST);
    compose_mpm(writer, MPM_IA, ia);
    end_id(writer, transaction);
}

void compose_id(elem_writer *writer, const char *name, const imp_id *id)
{
    compose_open(writer, name, ELEM_PROPLIST);
    copy_mpm(writer, &id->mpm);
    end_id(writer, id->pairs[ID_TRANSACTION].element.value);
}

void compose_address(elem_writer *writer, const char *name, const char *ia, const char *user)
{
    compose_open(writer, name, ELEM_PROPLIST);
    compose_mpm(writer, MPM_IA, ia);
    compose_pair(writer, imp_mailbox_names[BOX_USER], user);
    elem_write_close(writer);
}

void compose_mpm_mailbox(elem_writer *writer, const imp_id *id)
{
    compose_open(writer, imp_command_names[CMD_MAILBOX], ELEM_PROPLIST);
    copy_mpm(writer, &id->mpm);
    compose_pair(writer, imp_mailbox_names[BOX_USER], "*MPM*");
    elem_write_close(writer);
}

void compose_stamp(elem_writer *writer, const char *ia, elem_time time, imp_action action)
{
    calendar_time utc = calendar_from_time(time);
    char date[sizeof "yyyy-mm-dd-hh:mm:ss,fff+hh:mm"];

    g_snprintf(date, sizeof date, "%04u-%02u-%02u-%02u:%02u:%02u,%03u+00:00", utc.year, utc.month,
               utc.day, utc.hour, utc.minute, utc.second, utc.nanosecond / 1000000);
    elem_write_open(writer, ELEM_PROPLIST, false);
    compose_mpm(writer, MPM_IA, ia);
    compose_pair(writer, imp_stamp_names[STAMP_DATE], date);
    compose_pair(writer, imp_stamp_names[STAMP_ACTION], imp_action_names[action]);
    elem_write_close(writer);
}
