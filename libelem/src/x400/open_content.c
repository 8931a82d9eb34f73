#include "x400/open_content.h"

#include "mixer/fields.h"

enum {
    MOST_WRAPPERS = 4
};

typedef enum content_kind {
    KIND_OTHER,
    KIND_INTERPERSONAL,
    KIND_CONTENT_INFO,
    KIND_SIGNED_DATA
} content_kind;

static content_kind kind_of(ber_value oid)
{
    static const struct {
        const char *oid;
        content_kind kind;
    } known[] = {
        {OID_P772, KIND_INTERPERSONAL},     /* STANAG 4406's has more extensions */
        {"2.6.1.10.0", KIND_INTERPERSONAL}, /* X.420's names for the types 2 and 22 */
        {"2.6.1.10.1", KIND_INTERPERSONAL},
        {"1.2.840.113549.1.9.16.1.6", KIND_CONTENT_INFO},
        {"1.2.840.113549.1.7.2", KIND_SIGNED_DATA},
    };
    GString *dotted = g_string_new(NULL);
    bool sound = ber_append_oid(dotted, ber_content(oid));
    content_kind kind = KIND_OTHER;

    for (size_t i = 0; sound && i < G_N_ELEMENTS(known); i++) {
        if (strcmp(dotted->str, known[i].oid) == 0)
            kind = known[i].kind;
    }
    buffer_free(dotted);
    return kind;
}

/*
 * Reads the wrapper in `*string`, and replaces that and its kind with what it holds. Returns false
 * after a fault.
 */
static bool unwrap(mapping *m, ber_value *string, content_kind *kind)
{
    ber_value data = mapping_read_content(m, *string);

    if (*kind == KIND_CONTENT_INFO) {
        ber_value type = mapping_require(m, data, BER_OID, "the type of the CMS content");

        if (kind_of(type) != KIND_SIGNED_DATA) {
            *kind = KIND_OTHER;
            return ber_present(type);
        }
        data = mapping_require(m, mapping_require(m, data, TAG(0), "CMS content"), BER_SEQUENCE,
                               "SignedData");
    }

    ber_value info = mapping_require(m, data, BER_SEQUENCE, "the content that is signed");
    ber_value type = mapping_require(m, info, BER_OID, "the type of what is signed");

    /* A detached signature has no content. */
    if (!ber_present(ber_member(info, TAG(0)))) {
        *kind = KIND_OTHER;
        return ber_present(type);
    }
    *kind = kind_of(type);
    *string = mapping_require(m, ber_member(info, TAG(0)), BER_OCTET_STRING, "the signed octets");
    return ber_present(type) && ber_present(*string);
}

static content_kind kind_in(ber_value envelope)
{
    ber_value oid = ber_member(envelope, BER_OID);
    /* A report of 1984 does not name the type of what it returns. */
    bool is_implied = !ber_present(oid) && ber_present(ber_member(envelope, RETURNED_CONTENT));
    int64_t number =
        ber_number(ber_member(envelope, TAG_CONTENT_TYPE), is_implied ? CONTENT_IPM_1984 : -1);

    return number == CONTENT_IPM_1984 || number == CONTENT_IPM_1988 ? KIND_INTERPERSONAL
                                                                    : kind_of(oid);
}

bool content_can_be_opened(ber_value envelope)
{
    return kind_in(envelope) != KIND_OTHER;
}

opened_content open_content(mapping *m, ber_value envelope, ber_value string)
{
    content_kind kind = kind_in(envelope);
    ber_value inner = string;
    unsigned wrappers = 0;

    if (!ber_present(string))
        return (opened_content){0};
    for (; kind == KIND_CONTENT_INFO || kind == KIND_SIGNED_DATA; wrappers++) {
        if (wrappers == MOST_WRAPPERS) {
            mapping_fault(m, &mixer_limit, string,
                          "expected at most %d layers of signed content, found more",
                          MOST_WRAPPERS);
            return (opened_content){0};
        }
        if (!unwrap(m, &inner, &kind))
            return (opened_content){0};
    }
    if (kind != KIND_INTERPERSONAL) {
        mapping_fault(m, &mixer_p1_other_content, string, "it is carried whole, as an attachment");
        return (opened_content){0};
    }
    if (wrappers > 0)
        mapping_fault(m, &mixer_p1_unverified, string,
                      "the content is read, but its signature was not verified");
    return (opened_content){mapping_read_content(m, inner), wrappers > 0};
}
