#include "x400/map_comments.h"

#include "x400/map_extensions.h"
#include "x400/map_names.h"

#define OID_BASIC_RENDITION "2.6.3.5.0"

static ber_value name_in(ber_value redirection)
{
    return ber_first(ber_first(redirection));
}

static const char *reason_in(mapping *m, ber_value redirection)
{
    static const char *const reasons[] = {"Recipient Assigned Alternate Recipient",
                                          "Originator Requested Alternate Recipient",
                                          "Recipient MD Assigned Alternate Recipient",
                                          "Directory Look Up",
                                          "Alias",
                                          NULL};
    const char *reason = mapping_keyword(m, ber_after(ber_first(redirection)), 0, reasons);

    return reason != NULL ? reason : "Unknown";
}

void append_redirection_item(mapping *m, ber_value redirection)
{
    append_mailbox(m, g_string_append(m->value, "intended recipient "), name_in(redirection));
    g_string_append_printf(m->value, " redirected to %s on ", reason_in(m, redirection));
    append_time(m, m->value, ber_after(name_in(redirection)));
}

/* Quotes mean nothing in a comment, so a bracket in an address needs a backslash. */
static void append_commented_mailbox(mapping *m, ber_value name)
{
    GString *mailbox = g_string_new(NULL);

    append_mailbox(m, mailbox, name);
    for (size_t i = 0; i < mailbox->len; i++)
        g_string_append_c(
            g_string_append(m->value, octet_in((uint8_t)mailbox->str[i], "()\\") ? "\\" : ""),
            mailbox->str[i]);
    buffer_free(mailbox);
}

static void append_redirections(mapping *m, ber_value history)
{
    bool is_first = true;

    BER_EACH (redirection, history) {
        g_string_append(m->value, is_first ? " (Originally To: " : " ");
        append_commented_mailbox(m, name_in(redirection));
        append_time(
            m, g_string_append(m->value, is_first ? " Redirected on " : " Redirected Again on "),
            ber_after(name_in(redirection)));
        g_string_append_printf(m->value, " To: %s", reason_in(m, redirection));
        is_first = false;
    }
    g_string_append(m->value, is_first ? "" : ")");
}

/* Whether a value is there, and other than X.411's default. */
static bool is_asked_for(int number, ber_value value)
{
    switch (number) {
    case EXTENSION_DELIVERY_METHOD:
        BER_EACH (method, value) {
            if (ber_number(method, 0) != 0)
                return true;
        }
        return false;
    case EXTENSION_DELIVERY_MODES: /* the first is ordinary mail */
        for (unsigned bit = 1; bit < 16; bit++) {
            if (ber_bit(value, bit))
                return true;
        }
        return false;
    case EXTENSION_NUMBER_FOR_ADVICE:
        return ber_present(value);
    case EXTENSION_RENDITION:
        return ber_present(value) && !ber_is_oid(value, OID_BASIC_RENDITION);
    default:
        return ber_number(value, 0) != 0;
    }
}

void append_recipient_comments(mapping *m, ber_value extensions)
{
    /* The RFC leaves the words for the others to each gateway. */
    static const struct {
        int number;
        const char *comment;
    } services[] = {
        {EXTENSION_DELIVERY_METHOD, "requested-delivery-method"},
        {EXTENSION_FORWARDING_PROHIBITED, "Physical Forwarding Prohibited"},
        {EXTENSION_FORWARDING_REQUEST, "Physical Forwarding Address Requested"},
        {EXTENSION_DELIVERY_MODES, "physical-delivery-modes"},
        {EXTENSION_REGISTERED_MAIL, "registered-mail-type"},
        {EXTENSION_NUMBER_FOR_ADVICE, "recipient-number-for-advice"},
        {EXTENSION_RENDITION, "physical-rendition-attributes"},
        {EXTENSION_PHYSICAL_REPORT, "Physical Delivery Report Requested"},
        {EXTENSION_PROOF_REQUEST, "Proof of Delivery Requested"},
    };

    append_redirections(m, extension_value(extensions, EXTENSION_REDIRECTIONS));
    for (size_t i = 0; i < G_N_ELEMENTS(services); i++) {
        if (is_asked_for(services[i].number, extension_value(extensions, services[i].number)))
            g_string_append_printf(m->value, " (%s)", services[i].comment);
    }
}
