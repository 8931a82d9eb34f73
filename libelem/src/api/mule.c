/* The public way to write MULE. */
#include <elem/mule.h>

#include "mail/path.h"
#include "mule/compose.h"
#include "mule/parameters.h"
#include "mule/wrap.h"
#include "pmul/write.h"

enum {
    LARGEST_MAIL = 1 << 30, /* with CRLF for each LF, its size still fits zlib's counter */
    ADDRESS_HEADER = AT_BODY + 8,
    DESTINATION_SIZE = ID_SIZE + 4
};

struct elem_mule {
    GString *message;
    uint8_t priority;
};

/* A path, and perhaps parameters after a space. No control character can then start a line. */
static bool is_envelope_line(const char *text, bool may_be_null_path)
{
    if (text == NULL || text[0] != '<')
        return false;

    elem_octets line = octets_of_string(text);
    mail_path path = path_read(line);

    for (size_t i = 0; i < line.size; i++) {
        if (g_ascii_iscntrl(line.data[i]))
            return false;
    }
    return path.fault == NULL && (may_be_null_path || path.mailbox.length > 0) &&
           (path.end == line.size || line.data[path.end] == ' ');
}

static const char *fault_in(const char *sender, const char *const *recipients, elem_octets mail)
{
    if (!is_envelope_line(sender, true))
        return "expected the sender as <mailbox> or <>, with any parameters on the same line";
    if (recipients == NULL || recipients[0] == NULL)
        return "expected at least one recipient";
    for (; *recipients != NULL; recipients++) {
        if (!is_envelope_line(*recipients, false))
            return "expected each recipient as <mailbox>, with any parameters on the same line";
    }
    return mail.size > LARGEST_MAIL ? "expected a mail of at most 1 GiB" : NULL;
}

static GString *make_payload(const char *sender, const char *const *recipients, elem_octets mail)
{
    size_t end = path_read(octets_of_string(sender)).end;
    char *path = g_strndup(sender, end);
    char **words = g_strsplit(sender + end, " ", -1);
    GPtrArray *parameters = g_ptr_array_new();
    GString *payload = g_string_new(NULL);

    for (char **word = words; *word != NULL; word++) {
        if (**word != '\0')
            g_ptr_array_add(parameters, *word);
    }
    g_ptr_array_add(parameters, NULL);

    envelope_wishes wishes = {
        .from = path, .to = recipients, .mail_parameters = (const char *const *)parameters->pdata};

    /* It can fail only where it takes an address from the headers. */
    g_free(mule_compose(payload, mail.size > 0 ? mail : NO_OCTETS, &wishes));
    g_ptr_array_unref(parameters);
    g_strfreev(words);
    g_free(path);
    return payload;
}

elem_mule *elem_mule_new(const char *sender, const char *const *recipients, elem_octets mail,
                         const char **fault)
{
    const char *found = fault_in(sender, recipients, mail);

    if (fault != NULL)
        *fault = found;
    if (found != NULL)
        return NULL;

    GString *payload = make_payload(sender, recipients, mail);
    elem_mule *self = g_new(elem_mule, 1);

    *self = (elem_mule){g_string_new(NULL), payload_priority(octets_of_buffer(payload))};
    mule_wrap(self->message, octets_of_buffer(payload), true);
    buffer_free(payload);
    return self;
}

void elem_mule_free(elem_mule *message)
{
    if (message != NULL)
        buffer_free(message->message);
    g_free(message);
}

elem_octets elem_mule_octets(const elem_mule *message)
{
    return octets_of_buffer(message->message);
}

bool elem_mule_cut(const elem_mule *message, const elem_transfer *transfer,
                   elem_pdu_handler *handler, void *context)
{
    size_t size = transfer->pdu_size;

    if (size < ADDRESS_HEADER || size > UINT16_MAX || transfer->destination_count == 0 ||
        transfer->destination_count > (size - ADDRESS_HEADER) / DESTINATION_SIZE)
        return false;

    elem_octets whole = elem_mule_octets(message);
    size_t part = size - AT_BODY;
    size_t total = (whole.size + part - 1) / part;

    if (total > UINT16_MAX)
        return false;

    pmul_sending sending = {.source = transfer->source_id,
                            .message = transfer->message_id,
                            .expiry = transfer->expiry,
                            .priority = message->priority,
                            .checksum = CHECKSUM_INTERNET};
    GString *pdu = g_string_new(NULL);

    pdu_write_address(pdu, &sending, (uint16_t)total, transfer->destinations,
                      transfer->destination_count, transfer->sequence);
    handler(octets_of_buffer(pdu), 0, context);
    for (size_t number = 1; number <= total; number++) {
        pdu_write_data(g_string_truncate(pdu, 0), &sending, (uint16_t)number,
                       octets_at(whole, (span){(number - 1) * part, part}));
        handler(octets_of_buffer(pdu), (unsigned)number, context);
    }
    buffer_free(pdu);
    return true;
}
