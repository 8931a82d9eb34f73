#include "x400/equivalents.h"

#include "base/scan.h"
#include "mail/path.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"

static const char *request_for(elem_octets notify)
{
    scanner s = {notify, 0};

    for (elem_octets event; (event = scan_between(&s, ",")).size > 0;) {
        if (octets_are(event, "SUCCESS"))
            return "report";
    }
    return octets_are(notify, "NEVER") ? "no report (both bits zero)" : "non-delivery-report";
}

bool x400_append_parameter(GString *out, elem_octets keyword, elem_octets value)
{
    if (octets_are(keyword, "NOTIFY")) {
        g_string_append(g_string_append(out, "originator-report-request: "), request_for(value));
    } else if (octets_are(keyword, "ENVID")) {
        /* Even one that came from an MTS identifier does not become that again. */
        xtext_decode(g_string_append(out, "content-correlator: " CORRELATOR_OF_ENVID), value);
    } else {
        return false;
    }
    return true;
}

bool x400_append_heading(GString *out, const elem_field *field, elem_value value)
{
    static const struct {
        const elem_field *field;
        const char *meaning;
    } headings[] = {
        {&mixer_prevent_report, "originator-report-request: no report, for every recipient"},
        {&mixer_generate_report, "originator-report-request: report, for every recipient"},
        {&mixer_alternate, "per-message-indicators: alternate-recipient-allowed"},
        {&mixer_disclose, "per-message-indicators: disclosure-of-other-recipients"},
        {&mixer_content_return, "per-message-indicators: content-return-request"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++) {
        if (headings[i].field != field || (field->type == ELEM_TYPE_BOOLEAN && value.number == 0))
            continue;
        g_string_append(out, headings[i].meaning);
        if (field->type == ELEM_TYPE_STRING)
            g_string_append(out, octets_are(value.octets, "Allowed") ? " set" : " clear");
        return true;
    }
    return false;
}
