#include "x400/map_extensions.h"

#include "mixer/fields.h"
#include "x400/map_names.h"

static const char *const names[] = {NULL,
                                    "recipient-reassignment-prohibited",
                                    "originator-requested-alternate-recipient",
                                    "dl-expansion-prohibited",
                                    "conversion-with-loss-prohibited",
                                    "latest-delivery-time",
                                    "requested-delivery-method",
                                    "physical-forwarding-prohibited",
                                    "physical-forwarding-address-request",
                                    "physical-delivery-modes",
                                    "registered-mail-type",
                                    "recipient-number-for-advice",
                                    "physical-rendition-attributes",
                                    "originator-return-address",
                                    "physical-delivery-report-request",
                                    "originator-certificate",
                                    "message-token",
                                    "content-confidentiality-algorithm-identifier",
                                    "content-integrity-check",
                                    "message-origin-authentication-check",
                                    "message-security-label",
                                    "proof-of-submission-request",
                                    "proof-of-delivery-request",
                                    "content-correlator",
                                    "probe-origin-authentication-check",
                                    "redirection-history",
                                    "dl-expansion-history",
                                    "physical-forwarding-address",
                                    "recipient-certificate",
                                    "proof-of-delivery",
                                    "originator-and-DL-expansion-history",
                                    "reporting-DL-name",
                                    "reporting-MTA-certificate",
                                    "report-origin-authentication-check",
                                    "originating-MTA-certificate",
                                    "proof-of-submission",
                                    "forwarding-request",
                                    "trace-information",
                                    "internal-trace-information",
                                    "reporting-MTA-name",
                                    "multiple-originator-certificates",
                                    "blind-copy-recipients",
                                    "dl-exempted-recipients"};

/* -1 for a private extension. */
static int64_t number_of(ber_value extension)
{
    return ber_number(ber_member(extension, TAG(0)), -1);
}

static bool is_in(ber_value extension, uint64_t set)
{
    uint64_t number = (uint64_t)number_of(extension);

    return number > 0 && number < G_N_ELEMENTS(names) && (set >> number & 1) != 0;
}

ber_value extension_value(ber_value extensions, int64_t number)
{
    ber_value extension = ber_first(extensions);

    while (ber_present(extension) && number_of(extension) != number)
        extension = ber_after(extension);
    return ber_first(ber_member(extension, TAG(2)));
}

ber_value private_extension_value(ber_value extensions, const char *oid)
{
    BER_EACH (extension, extensions) {
        if (ber_is_oid(ber_member(extension, TAG(3)), oid))
            return ber_first(ber_member(extension, TAG(2)));
    }
    return (ber_value){0};
}

static bool is_mapped(ber_value extension, uint64_t set)
{
    ber_value oid = ber_member(extension, TAG(3));

    return is_in(extension, set) ||
           ((set & EXTENSION(DSN_LISTS)) != 0 &&
            (ber_is_oid(oid, OID_DSN_HEADER_LIST) || ber_is_oid(oid, OID_DSN_FIELD_LIST)));
}

bool extension_is_refused(ber_value extension, uint64_t mapped)
{
    ber_value criticality = ber_member(extension, TAG(1));

    return !is_mapped(extension, mapped) && (ber_bit(criticality, CRITICAL_FOR_TRANSFER) ||
                                             ber_bit(criticality, CRITICAL_FOR_DELIVERY));
}

void append_extension_name(GString *out, ber_value extension)
{
    if (number_of(extension) >= 0)
        append_labelled(out, is_in(extension, UINT64_MAX) ? names[number_of(extension)] : NULL,
                        number_of(extension));
    else if (!ber_append_oid(out, ber_content(ber_member(extension, TAG(3)))))
        g_string_append(out, "one without a type");
}

static void report_critical(mapping *m, ber_value extension)
{
    GString *name = g_string_new(NULL);

    append_extension_name(name, extension);
    mapping_fault(m, &mixer_p1_critical, extension,
                  "expected only critical extensions that Internet mail can honour, found %.200s, "
                  "so a gateway would not deliver this",
                  name->str);
    buffer_free(name);
}

void extensions_discard(mapping *m, ber_value extensions, uint64_t mapped, bool must_map)
{
    BER_EACH (extension, extensions) {
        if (is_mapped(extension, mapped))
            continue;
        if (number_of(extension) >= 0)
            append_extension_name(next_item(m), extension);
        else
            append_oid(next_item(m), ber_member(extension, TAG(3)));
        if (must_map && extension_is_refused(extension, mapped))
            report_critical(m, extension);
    }
}

void put_history(mapping *m, const char *name, ber_value history)
{
    GArray *entries = ber_reversed(history);

    for (guint i = 0; i < entries->len; i++) {
        ber_value entry = g_array_index(entries, ber_value, i);

        append_mailbox(m, m->value, ber_first(entry));
        append_time(m, g_string_append(m->value, "; "), ber_after(ber_first(entry)));
        g_string_append_c(m->value, ';');
        put_header(m, name);
    }
    g_array_unref(entries);
}
