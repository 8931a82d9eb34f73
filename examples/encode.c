/*
 * Writes a message-bag with one PROBE (RFC 759 section 7.4) to standard output.
 *
 *     cc encode.c $(pkg-config --cflags --libs elem) -o encode
 */
#include <elem/element.h>

#include <stdio.h>
#include <string.h>

static void write_name(elem_writer *writer, const char *name)
{
    elem_write_octets(writer, ELEM_NAME, (elem_octets){(const uint8_t *)name, strlen(name)});
}

static void write_pair(elem_writer *writer, const char *name, const char *value)
{
    write_name(writer, name);
    write_name(writer, value);
}

static void open_pair(elem_writer *writer, const char *name, elem_code list)
{
    write_name(writer, name);
    elem_write_open(writer, list, false);
}

static void write_mpm(elem_writer *writer, const char *address)
{
    open_pair(writer, "MPM", ELEM_PROPLIST);
    write_pair(writer, "IA", address);
    elem_write_close(writer);
}

int main(void)
{
    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_LIST, false);
    elem_write_open(writer, ELEM_PROPLIST, false);

    open_pair(writer, "ID", ELEM_PROPLIST);
    write_mpm(writer, "10,1,0,52");
    write_name(writer, "TRANSACTION");
    elem_write_number(writer, ELEM_INTEGER, 37);
    elem_write_close(writer);

    open_pair(writer, "CMD", ELEM_PROPLIST);
    open_pair(writer, "MAILBOX", ELEM_PROPLIST);
    write_mpm(writer, "10,3,0,52");
    write_pair(writer, "USER", "Cohen");
    elem_write_close(writer);
    write_pair(writer, "OPERATION", "PROBE");
    open_pair(writer, "TRACE", ELEM_LIST);
    elem_write_open(writer, ELEM_PROPLIST, false);
    write_mpm(writer, "10,1,0,52");
    write_pair(writer, "DATE", "1980-08-01-12:00:00,000-08:00");
    write_pair(writer, "ACTION", "ORIGIN");
    while (elem_write_close(writer))
        continue;

    elem_octets bag = elem_writer_octets(writer);
    bool written = fwrite(bag.data, 1, bag.size, stdout) == bag.size && fflush(stdout) == 0;

    elem_writer_free(writer);
    return written ? 0 : 2;
}
