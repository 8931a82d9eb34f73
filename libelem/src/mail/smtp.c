#include "mail/smtp.h"

#include "base/lines.h"
#include "base/scan.h"
#include "mail/envelope.h"

/* DATA cannot carry these, and a server might take a bare CR for the end of a line. */
bool smtp_needs_chunks(elem_octets mail)
{
    for (size_t offset = 0; offset < mail.size;) {
        text_line line = text_line_at(mail, offset);

        if (line.content.length > MAX_MAIL_LINE || octets_have(octets_at(mail, line.content), '\r'))
            return true;
        offset = line.next;
    }
    return octets_have(mail, '\0');
}

bool smtp_line_is_sound(elem_octets line, bool is_sender)
{
    mail_path path = path_read(line);

    for (size_t i = 0; i < line.size; i++) {
        if (g_ascii_iscntrl(line.data[i]))
            return false;
    }
    return path.fault == NULL && (is_sender || path.mailbox.length > 0) &&
           (path.end == line.size || line.data[path.end] == ' ');
}

static void append_command(GString *out, elem_octets line, bool drop_body)
{
    size_t offset = path_read(line).end;
    envelope_parameter parameter;

    append_octets(out, octets_of(line.data, offset));
    while (envelope_next_parameter(line, &offset, &parameter)) {
        if (!(drop_body && octets_are(parameter.keyword, "BODY")))
            append_octets(g_string_append_c(out, ' '), octets_at(line, parameter.at));
    }
}

const char *smtp_append_transaction(GString *out, elem_octets payload)
{
    envelope found = envelope_find(payload, true);
    elem_octets mail = octets_from(payload, found.content);
    bool binary =
        octets_begin(envelope_line_value(payload, "BODY"), "BINARY") || smtp_needs_chunks(mail);
    size_t start = out->len;

    if (found.lines < 2)
        return "it has no recipient";
    for (size_t offset = 0; offset < found.end; offset = text_line_at(payload, offset).next) {
        elem_octets line = octets_at(payload, text_line_at(payload, offset).content);

        if (!smtp_line_is_sound(line, offset == 0)) {
            g_string_truncate(out, start);
            return "a line of its envelope is malformed";
        }
        append_command(g_string_append(out, offset == 0 ? "MAIL FROM:" : "RCPT TO:"), line, binary);
        if (offset == 0 && binary)
            g_string_append(out, " BODY=BINARYMIME");
        g_string_append(out, "\r\n");
    }
    if (binary) {
        g_string_append_printf(out, "BDAT %zu LAST\r\n", mail.size);
        append_octets(out, mail);
    } else {
        text_append_dotted(g_string_append(out, "DATA\r\n"), mail);
    }
    return NULL;
}

static const char *const idle_commands[] = {"EHLO", "HELO", "LHLO", "RSET", "QUIT", "NOOP", NULL};

enum {
    COMMAND_NOOP = 5
};

bool smtp_detect(elem_octets text)
{
    scanner s = {text, 0};
    elem_octets verb = scan_between(&s, BLANKS);

    return text_keyword(verb, idle_commands) >= 0 ||
           (octets_are(verb, "MAIL") && octets_begin(scan_between(&s, BLANKS), "FROM:"));
}

void smtp_reader_clear(smtp_reader *reader)
{
    g_clear_pointer(&reader->current.sender, buffer_free);
    g_clear_pointer(&reader->current.recipients, g_ptr_array_unref);
    g_clear_pointer(&reader->current.mail, buffer_free);
}

static bool expect(smtp_reader *reader, const char *what)
{
    reader->fault = reader->lenient ? NULL : what;
    return false;
}

static void begin_transaction(smtp_reader *reader, elem_octets sender)
{
    smtp_reader_clear(reader);
    reader->current = (smtp_transaction){buffer_of(sender), g_ptr_array_new_with_free_func(g_free),
                                         g_string_new(NULL)};
}

/* Each read_ function returns whether the transaction is whole. */

static bool read_path(smtp_reader *reader, elem_octets arguments, bool is_sender)
{
    smtp_transaction *current = &reader->current;
    const char *word = is_sender ? "FROM:" : "TO:";
    elem_octets line = text_trim(octets_from(arguments, strlen(word)));

    if (!reader->lenient && is_sender != (current->sender == NULL))
        return expect(reader,
                      is_sender ? "the mail of the transaction before" : "MAIL before RCPT");
    if (!octets_begin(arguments, word) || !(reader->lenient || smtp_line_is_sound(line, is_sender)))
        return expect(reader, is_sender ? "FROM:<path>" : "TO:<path>");
    if (is_sender || current->sender == NULL)
        begin_transaction(reader, is_sender ? line : NO_OCTETS);
    if (!is_sender)
        g_ptr_array_add(current->recipients, string_of(line));
    return false;
}

static bool read_data(smtp_reader *reader, size_t *next)
{
    return text_read_dotted(reader->current.mail, reader->text, next) ||
           expect(reader, "a line with one dot after this mail");
}

static bool read_chunk(smtp_reader *reader, scanner *arguments, size_t *next)
{
    uint64_t size;

    if (!text_to_uint(scan_between(arguments, BLANKS), &size) || size > reader->text.size - *next)
        return expect(reader, "the size of a chunk that is all there");
    append_octets(reader->current.mail, octets_at(reader->text, (span){*next, (size_t)size}));
    *next += (size_t)size;
    return octets_are(scan_between(arguments, BLANKS), "LAST");
}

static bool read_command(smtp_reader *reader, elem_octets line, size_t *next)
{
    scanner s = {line, 0};
    elem_octets verb = scan_between(&s, BLANKS);
    int idle = text_keyword(verb, idle_commands);

    if (verb.size == 0 || idle == COMMAND_NOOP)
        return false;
    if (idle >= 0 && reader->current.sender != NULL && !octets_are(verb, "RSET") &&
        !reader->lenient)
        return expect(reader, "the rest of the transaction");
    if (idle >= 0) {
        smtp_reader_clear(reader);
        return false;
    }
    if (octets_are(verb, "MAIL") || octets_are(verb, "RCPT"))
        return read_path(reader, text_trim(scan_rest(&s)), octets_are(verb, "MAIL"));
    if (!octets_are(verb, "DATA") && !octets_are(verb, "BDAT"))
        return expect(reader, "a command such as MAIL, RCPT, DATA or BDAT");
    if (reader->lenient && reader->current.sender == NULL)
        begin_transaction(reader, NO_OCTETS);
    if (!reader->lenient &&
        (reader->current.sender == NULL || reader->current.recipients->len == 0))
        return expect(reader, "MAIL and RCPT before the mail");
    return octets_are(verb, "DATA") ? read_data(reader, next) : read_chunk(reader, &s, next);
}

bool smtp_step(smtp_reader *reader)
{
    text_line line = text_line_at(reader->text, reader->position);
    size_t next = line.next;
    bool whole = read_command(reader, octets_at(reader->text, line.content), &next);

    if (reader->fault == NULL)
        reader->position = next;
    return whole && reader->fault == NULL;
}

bool smtp_next(smtp_reader *reader)
{
    smtp_reader_clear(reader);
    while (reader->position < reader->text.size) {
        if (smtp_step(reader))
            return true;
        if (reader->fault != NULL)
            return false;
    }
    return reader->current.sender != NULL && expect(reader, "the rest of the transaction");
}
