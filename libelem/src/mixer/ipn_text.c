#include "mixer/ipn_text.h"

#include "base/scan.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/name_values.h"
#include "mixer/values.h"

/* What follows each phrase. */
static const field_rule rules[IPN_PHRASES] = {
    [IPN_TO] = {.field = &mixer_ipn_recipient, .read = read_mailboxes},
    [IPN_RECEIVED] = {.field = &mixer_ipn_time, .read = read_date},
    [IPN_GENERATED] = {.field = &mixer_ipn_mode,
                       .read = read_keyword,
                       .keywords = acknowledgement_modes},
    [IPN_EXTRA] = {.field = &mixer_ipn_supplementary, .read = read_text},
    [IPN_DISCARDED] = {.field = &mixer_ipn_reason,
                       .read = read_keyword,
                       .keywords = discard_reasons},
    [IPN_COMMENT] = {.field = &mixer_ipn_comment, .read = read_text},
    [IPN_CONVERTED] = {.field = &mixer_ipn_converted, .read = read_information_types},
};

/* Matches a phrase in any letter case, with any blanks between its words. */
static bool scan_phrase(scanner *s, const char *phrase)
{
    scanner ahead = *s;

    for (; *phrase != '\0'; phrase++) {
        const char cases[] = {g_ascii_tolower(*phrase), g_ascii_toupper(*phrase), '\0'};

        if (!scan_any(&ahead, *phrase == ' ' ? BLANKS : cases))
            return false;
        while (*phrase == ' ' && scan_any(&ahead, BLANKS))
            continue;
    }
    *s = ahead;
    return true;
}

/* Sets what stands after each phrase, up to the next. They come in the order of the grammar. */
static void split(elem_octets text, elem_octets *after)
{
    scanner s = {text, 0};
    size_t latest = IPN_TO;

    if (!scan_phrase(&s, ipn_phrases[IPN_TO]))
        return;
    after[latest] = scan_rest(&s);
    while (!scan_done(&s) && latest < IPN_NOT_RETURNED) {
        size_t rest = scan_rest(&s).size;
        size_t next = latest + 1;

        while (next < IPN_PHRASES && !scan_phrase(&s, ipn_phrases[next]))
            next++;
        if (next == IPN_PHRASES) {
            s.position++;
            continue;
        }
        after[latest].size -= rest;
        after[latest = next] = scan_rest(&s);
    }
}

void ipn_text_show(elem_decoder *out, elem_octets source, elem_octets text)
{
    elem_octets after[IPN_PHRASES] = {0};
    span at = span_of(source, text);

    split(text_trim(text), after);

    const char *kind = after[IPN_DISCARDED].data != NULL ? "DISCARDED" : "AUTO-FORWARDED";

    if (after[IPN_RECEIVED].data != NULL)
        kind = "RECEIPT";
    else if (after[IPN_DISCARDED].data == NULL && after[IPN_FORWARDED].data == NULL)
        return;
    report_open(out, &mixer_ipn, at, NULL);
    report_string(out, &mixer_ipn_kind, NOWHERE, kind);
    for (size_t i = 0; i < IPN_PHRASES; i++) {
        reading r = {out, source, &rules[i], text_trim(after[i]), NO_OCTETS};
        const char *expected = r.value.size > 0 && rules[i].read != NULL ? rules[i].read(&r) : NULL;

        if (expected != NULL)
            report_expected(out, &mixer_bad_header, reading_span(&r), NULL, expected, r.value);
    }
    if (after[IPN_RETURNED].data != NULL || after[IPN_NOT_RETURNED].data != NULL)
        report_number(out, &mixer_ipn_returned, at, after[IPN_RETURNED].data != NULL);
    report_close(out, &mixer_ipn, at);
}
