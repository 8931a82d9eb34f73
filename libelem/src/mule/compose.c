#include "mule/compose.h"

#include "base/lines.h"
#include "mail/addressees.h"
#include "mail/canonical.h"
#include "mail/header.h"
#include "mail/path.h"
#include "mule/parameters.h"

static const char *find_parameter(const char *const *parameters, const char *beginning)
{
    for (; parameters != NULL && *parameters != NULL; parameters++) {
        if (octets_begin(octets_of_string(*parameters), beginning))
            return *parameters;
    }
    return NULL;
}

static void append_path(GString *out, const char *address)
{
    g_string_append_printf(out, address[0] == '<' ? "%s" : "<%s>", address);
}

/* RFC 8494 section 4.1 has its own word for what SMTP calls BINARYMIME. */
static const char *spelled_for_mule(const char *parameter)
{
    return octets_are(octets_of_string(parameter), "BODY=BINARYMIME") ? "BODY=BINARY" : parameter;
}

static void end_line(GString *out, const char *const *parameters)
{
    for (; parameters != NULL && *parameters != NULL; parameters++)
        g_string_append(g_string_append_c(out, ' '), spelled_for_mule(*parameters));
    g_string_append(out, "\r\n");
}

static char *append_recipients(GString *out, elem_octets mail, const envelope_wishes *wishes)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    char *fault = addressees_find_recipients(paths, mail, wishes->passed_over);

    for (guint i = 0; i < paths->len; i++)
        end_line(g_string_append(out, paths->pdata[i]), wishes->rcpt_parameters);
    g_ptr_array_unref(paths);
    return fault;
}

static char *append_envelope(GString *out, elem_octets mail, const envelope_wishes *wishes,
                             const char *body)
{
    char *fault =
        wishes->from == NULL ? addressees_append_sender(out, mail, wishes->passed_over) : NULL;
    int priority = wishes->priority;

    if (wishes->from != NULL)
        append_path(out, wishes->from);
    /* RFC 6758 carries the priority in a header where SMTP cannot. */
    if (wishes->has_priority ||
        (find_parameter(wishes->mail_parameters, "MT-PRIORITY=") == NULL &&
         parameter_read_priority(header_find(mail, "MT-Priority"), &priority)))
        g_string_append_printf(out, " MT-PRIORITY=%d", priority);
    if (find_parameter(wishes->mail_parameters, "BODY=") == NULL)
        g_string_append(out, body);
    end_line(out, wishes->mail_parameters);
    for (const char *const *to = wishes->to; to != NULL && *to != NULL; to++) {
        append_path(out, *to);
        end_line(out, wishes->rcpt_parameters);
    }
    if (fault == NULL && wishes->to == NULL)
        fault = append_recipients(out, mail, wishes);
    g_string_append(out, "\r\n");
    return fault;
}

/* RFC 6531 section 3.4. `out` ends with the envelope, which begins at `start`. */
static void announce_utf8(GString *out, size_t start)
{
    elem_octets lines = octets_from(octets_of_buffer(out), start);
    bool is_ascii = true;

    for (size_t offset = 0; offset < lines.size; offset = text_line_at(lines, offset).next) {
        elem_octets line = octets_at(lines, text_line_at(lines, offset).content);

        is_ascii &= text_is_ascii(octets_of(line.data, path_read(line).end));
    }
    if (!is_ascii)
        g_string_insert(out, (gssize)(start + text_line_at(lines, 0).content.length), " SMTPUTF8");
}

char *mule_compose(GString *out, elem_octets mail, const envelope_wishes *wishes)
{
    bool declared = find_parameter(wishes->mail_parameters, "BODY=BINARY") != NULL;
    GString *content = g_string_sized_new(mail.size);
    const char *body = text_is_ascii(mail) ? "" : " BODY=8BITMIME";

    if (canonical_append(content, mail, declared))
        body = " BODY=BINARY";

    size_t start = out->len;
    char *fault = append_envelope(out, mail, wishes, body);

    if (find_parameter(wishes->mail_parameters, "SMTPUTF8") == NULL)
        announce_utf8(out, start);
    append_octets(out, octets_of_buffer(content));
    buffer_free(content);
    return fault;
}
