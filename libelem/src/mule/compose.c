#include "mule/compose.h"

#include "base/lines.h"
#include "mail/address.h"
#include "mail/envelope.h"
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

static bool is_binary(elem_octets mail, const envelope_wishes *wishes)
{
    bool binary = octets_find(mail, 0, 0) < mail.size ||
                  find_parameter(wishes->mail_parameters, "BODY=BINARY") != NULL;
    mail_header header;

    /* Any part may say so, so look at every line. */
    for (size_t offset = 0; !binary && offset < mail.size;) {
        binary = header_next(mail, &offset, &header) &&
                 octets_are(header.name, "Content-Transfer-Encoding") &&
                 octets_are(text_trim(header.value), "binary");
    }
    return binary;
}

/* Returns the length of the longest line. */
static size_t append_with_crlf(GString *out, elem_octets text)
{
    size_t longest = 0;

    for (size_t offset = 0; offset < text.size;) {
        text_line line = text_line_at(text, offset);

        append_octets(out, octets_at(text, line.content));
        g_string_append(out, line.ended ? "\r\n" : "");
        longest = MAX(longest, line.content.length);
        offset = line.next;
    }
    return longest;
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

/* Appends an address from a header as a path. */
static char *append_found_path(GString *out, const GString *address)
{
    size_t start = out->len;

    append_octets(g_string_append_c(out, '<'), octets_of_buffer(address));

    elem_octets written = octets_from(octets_of_buffer(g_string_append_c(out, '>')), start);
    mail_path path = path_read(written);

    if (path.fault == NULL && path.end == written.size)
        return NULL;
    return g_strdup_printf("%s in the headers is no address",
                           text_quote(octets_of_buffer(address)).text);
}

static char *append_sender(GString *out, elem_octets mail, GString *address)
{
    static const char *const names[] = {"Return-Path", "Sender", "From"};

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        elem_octets value = header_find(mail, names[i]);
        size_t offset = 0;

        if (address_next(value, &offset, address) || (i == 0 && octets_are(value, "<>")))
            return append_found_path(out, address);
    }
    return g_strdup("there is no From header");
}

static char *append_recipients(GString *out, elem_octets mail, const envelope_wishes *wishes,
                               GString *address)
{
    static const char *const names[] = {"To", "Cc", "Bcc", NULL};
    GHashTable *listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    mail_header header;
    char *fault = NULL;

    for (size_t offset = 0; header_next(mail, &offset, &header);) {
        for (size_t at = 0; fault == NULL && text_keyword(header.name, names) >= 0 &&
                            address_next(header.value, &at, address);) {
            if (!g_hash_table_add(listed, g_strdup(address->str)))
                continue;
            fault = append_found_path(out, address);
            end_line(out, wishes->rcpt_parameters);
        }
    }
    if (g_hash_table_size(listed) == 0)
        fault = g_strdup("there is no address in To, Cc or Bcc");
    g_hash_table_destroy(listed);
    return fault;
}

static char *append_envelope(GString *out, elem_octets mail, const envelope_wishes *wishes,
                             const char *body)
{
    GString *address = g_string_new(NULL);
    char *fault = wishes->from == NULL ? append_sender(out, mail, address) : NULL;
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
        fault = append_recipients(out, mail, wishes, address);
    g_string_append(out, "\r\n");
    buffer_free(address);
    return fault;
}

char *mule_compose(GString *out, elem_octets mail, const envelope_wishes *wishes)
{
    bool binary = is_binary(mail, wishes);
    size_t kept = binary ? header_body(mail).size : 0;
    GString *content = g_string_sized_new(mail.size);
    const char *body = text_is_ascii(mail) ? "" : " BODY=8BITMIME";

    if (append_with_crlf(content, octets_of(mail.data, mail.size - kept)) > MAX_MAIL_LINE || binary)
        body = " BODY=BINARY";
    append_octets(content, octets_from(mail, mail.size - kept));

    char *fault = append_envelope(out, mail, wishes, body);

    append_octets(out, octets_of_buffer(content));
    buffer_free(content);
    return fault;
}
