#include "mule/parameters.h"

#include "base/calendar.h"
#include "base/scan.h"
#include "mail/envelope.h"
#include "mule/fields.h"

enum {
    MAX_SIZE_DIGITS = 20, /* RFC 1870 */
    MAX_ENVID = 100,      /* RFC 3461 */
    MAX_ORCPT = 500
};

typedef struct reading {
    elem_decoder *out;
    const elem_field *field;
    elem_octets payload;
    elem_octets value;
    span at; /* of the value */
    mail_claims *claims;
} reading;

/* Shows a value as its typed fields. False if it is malformed. */
typedef bool value_reader(const reading *r);

static bool read_size(const reading *r)
{
    char *digits = string_of(octets_at(r->value, (span){0, MAX_SIZE_DIGITS}));
    bool sound = r->value.size > 0 && strspn(digits, "0123456789") == r->value.size;

    /* Twenty digits can exceed 64 bits, and are then read as the most that fit. */
    if (sound)
        r->claims->size = g_ascii_strtoull(digits, NULL, 10);
    g_free(digits);
    if (!sound)
        return false;
    r->claims->size_at = r->at;
    report_number(r->out, r->field, r->at, r->claims->size);
    return true;
}

/* RFC 8494 writes BINARY where RFC 3030 has BINARYMIME. */
const char *const parameter_body_types[] = {"7BIT", "8BITMIME", "BINARYMIME", "BINARY", NULL};

static bool read_body(const reading *r)
{
    int type = text_keyword(r->value, parameter_body_types);

    report_keyword(r->out, r->field, r->at, r->value);
    if (type > (int)r->claims->body)
        r->claims->body = (body_type)MIN(type, BODY_BINARY);
    return type >= 0;
}

static bool read_utf8(const reading *r)
{
    r->claims->body = MAX(r->claims->body, BODY_8BIT);
    r->claims->allows_utf8 = true;
    return r->value.size == 0;
}

static bool read_ret(const reading *r)
{
    report_keyword(r->out, r->field, r->at, r->value);
    return octets_are(r->value, "FULL") || octets_are(r->value, "HDRS");
}

/* Returns the decoded text, which lasts until the next report_buffer. */
static elem_octets show_xtext(const reading *r, elem_octets text)
{
    GString *decoded = report_buffer(r->out);

    xtext_decode(decoded, text);
    report_octets(r->out, r->field, span_of(r->payload, text), octets_of_buffer(decoded));
    return octets_of_buffer(decoded);
}

/* What a notification will repeat in a header must be printable ASCII (RFC 3461 4.2 and 4.4). */
static bool is_printable(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isprint(text.data[i]) && text.data[i] != '\t')
            return false;
    }
    return text.size > 0;
}

static bool read_xtext(const reading *r)
{
    return show_xtext(r, r->value).size > 0 && is_xtext(r->value);
}

static bool read_envid(const reading *r)
{
    return is_printable(show_xtext(r, r->value)) && is_xtext(r->value) &&
           r->value.size <= MAX_ENVID;
}

static bool scan_signed(scanner *s, size_t digits, int64_t *value)
{
    char sign = scan_any(s, "+-");
    uint32_t magnitude;
    bool found = scan_digits(s, 1, digits, &magnitude);

    *value = sign == '-' ? -(int64_t)magnitude : magnitude;
    return found;
}

bool parameter_read_priority(elem_octets value, int *priority)
{
    scanner s = {value, 0};
    int64_t number;
    bool sound = scan_signed(&s, 1, &number) && scan_done(&s);

    *priority = (int)number;
    return sound;
}

uint8_t payload_priority(elem_octets payload)
{
    int priority;
    bool given = parameter_read_priority(envelope_line_value(payload, "MT-PRIORITY"), &priority);

    return (uint8_t)mapped_priority(given ? priority : 0);
}

static bool read_priority(const reading *r)
{
    int priority;

    if (!parameter_read_priority(r->value, &priority))
        return false;
    r->claims->priority = priority;
    r->claims->priority_at = r->at;
    report_integer(r->out, r->field, r->at, priority);
    /* RFC 6710 has neither "+4" nor "-0". */
    return r->value.size == 1 || priority < 0;
}

/* RFC 2852 section 4. */
static deliver_by parse_by(elem_octets value)
{
    scanner s = {value, 0};
    int64_t seconds;

    if (!scan_signed(&s, 9, &seconds) || !scan_any(&s, ";"))
        return (deliver_by){0};

    char mode = g_ascii_toupper(scan_any(&s, "NnRr"));
    bool traces = scan_any(&s, "Tt") != '\0';

    return mode != '\0' && scan_done(&s) ? (deliver_by){true, seconds, mode == 'R', traces}
                                         : (deliver_by){0};
}

deliver_by payload_deliver_by(elem_octets payload)
{
    return parse_by(envelope_line_value(payload, "BY"));
}

static bool read_by(const reading *r)
{
    deliver_by by = parse_by(r->value);

    if (!by.is_present)
        return false;

    span mode_at = {r->at.offset + r->value.size - by.traces - 1, 1};

    report_integer(r->out, &mule_by_time, span_between(r->at.offset, mode_at.offset - 1),
                   by.seconds);
    report_string(r->out, &mule_by_mode, mode_at, by.returns ? "R" : "N");
    report_number(r->out, &mule_by_trace, (span){span_end(mode_at), by.traces}, by.traces);
    return !by.returns || by.seconds > 0;
}

const char *const parameter_notify_events[] = {"SUCCESS", "FAILURE", "DELAY", NULL};

/* RFC 3461 section 4.1. */
static bool read_notify(const reading *r)
{
    bool sound = true;

    for (size_t start = 0, end; start < r->value.size; start = end + 1) {
        end = octets_find(r->value, start, ',');

        elem_octets event = octets_at(r->value, span_between(start, end));

        report_keyword(r->out, r->field, span_of(r->payload, event), event);
        sound &= text_keyword(event, parameter_notify_events) >= 0 && end + 1 != r->value.size;
    }
    return (sound && r->value.size > 0) || octets_are(r->value, "NEVER");
}

/* RFC 3461 section 4.2. */
static bool read_orcpt(const reading *r)
{
    size_t semicolon = octets_find(r->value, 0, ';');

    if (semicolon == 0 || semicolon == r->value.size)
        return false;

    elem_octets type = octets_of(r->value.data, semicolon);
    elem_octets address = octets_from(r->value, semicolon + 1);
    bool sound = text_is_ascii(type) && r->value.size <= MAX_ORCPT;

    for (size_t i = 0; i < type.size; i++)
        sound &= is_atom_text(type.data[i]);
    report_octets(r->out, &mule_orcpt_type, (span){r->at.offset, semicolon}, type);

    elem_octets decoded = show_xtext(r, address);

    /* RFC 6533 lets this type have UTF-8 as it is. */
    if (octets_are(type, "utf-8") && !text_is_ascii(address))
        return sound && xtext_decode(report_buffer(r->out), address);
    return sound && is_printable(decoded) && is_xtext(address);
}

/* RFC 7293 section 3.1. */
static bool read_rrvs(const reading *r)
{
    size_t semicolon = octets_find(r->value, 0, ';');
    elem_octets action = octets_from(r->value, semicolon + 1);
    elem_time since;

    if (!calendar_parse_rfc3339(octets_of(r->value.data, semicolon), &since))
        return false;
    report_time(r->out, &mule_rrvs_time, (span){r->at.offset, semicolon}, since);
    if (semicolon == r->value.size)
        return true;
    report_keyword(r->out, &mule_rrvs_action, span_of(r->payload, action), action);
    return octets_are(action, "C") || octets_are(action, "R");
}

enum {
    ON_SENDER = 1,
    ON_RECIPIENT = 2
};

typedef struct extension {
    const char *keyword;
    unsigned lines;
    const char *status;
    value_reader *read; /* NULL if it is disallowed */
    const elem_field *field;
    const char *form; /* of the value, or the name of a disallowed extension */
} extension;

static const extension extensions[] = {
    {"SIZE", ON_SENDER, "required", read_size, &mule_size, "a number"},
    {"BODY", ON_SENDER, "required", read_body, &mule_body, "7BIT, 8BITMIME, BINARYMIME or BINARY"},
    {"RET", ON_SENDER, "required", read_ret, &mule_ret, "FULL or HDRS"},
    {"ENVID", ON_SENDER, "required", read_envid, &mule_envid,
     "xtext for printable ASCII, in at most 100 characters"},
    {"MT-PRIORITY", ON_SENDER, "required", read_priority, &mule_mt_priority,
     "a number from -9 to 9, with a sign only if it is negative"},
    {"BY", ON_SENDER, "required", read_by, NULL,
     "seconds, \";\", N or R, and perhaps T, with R only for a time ahead"},
    {"NOTIFY", ON_RECIPIENT, "required", read_notify, &mule_notify,
     "NEVER, or a list of SUCCESS, FAILURE and DELAY"},
    {"ORCPT", ON_RECIPIENT, "required", read_orcpt, &mule_orcpt,
     "an address type, \";\" and xtext for printable ASCII, in at most 500 characters"},
    {"AUTH", ON_SENDER, "special", read_xtext, &mule_auth, "xtext"},
    {"SUBMITTER", ON_SENDER, "supported", read_xtext, &mule_submitter, "xtext"},
    {"RRVS", ON_RECIPIENT, "supported", read_rrvs, NULL,
     "an RFC 3339 time, and perhaps \";C\" or \";R\""},
    {"SMTPUTF8", ON_SENDER, "unlisted", read_utf8, NULL, "no value"},
    {"TRANSID", ON_SENDER | ON_RECIPIENT, "disallowed", NULL, NULL, "CHECKPOINT (RFC 1845)"},
    {"CONNEG", ON_SENDER | ON_RECIPIENT, "disallowed", NULL, NULL, "CONNEG (RFC 4141)"},
};

static const extension *find_extension(elem_octets keyword)
{
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        if (octets_are(keyword, extensions[i].keyword))
            return &extensions[i];
    }
    return NULL;
}

static bool is_keyword(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isalnum(text.data[i]) && (i == 0 || text.data[i] != '-'))
            return false;
    }
    return text.size > 0;
}

/* RFC 5321 section 4.1.2, with the UTF-8 of RFC 6531. */
static bool is_value(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < 0x80 && (!g_ascii_isgraph(text.data[i]) || text.data[i] == '='))
            return false;
    }
    return text.size > 0 && g_utf8_validate_len((const char *)text.data, text.size, NULL);
}

/* A gap that is empty, or begins with a tab, follows the path and has been reported with it. */
static void check_gap(elem_decoder *out, elem_octets payload, span gap, bool is_last,
                      const place *line)
{
    if (gap.length > (is_last ? 0 : 1) && payload.data[gap.offset] == ' ')
        report_expected(out, &mule_bad_parameter, gap, line,
                        is_last ? "the end of the line" : "one space before a parameter",
                        octets_at(payload, gap));
}

static void open_parameter(const reading *r, const envelope_parameter *parameter, span at,
                           const char *status)
{
    if (wants(r->out, &mule_parameter)) {
        GString *text = report_buffer(r->out);

        text_abridge(text, octets_at(r->payload, at), TEXT_DISPLAY, 100);
        g_string_append_printf(text, " (%s)", status);
        report_open(r->out, &mule_parameter, at, text->str);
    }
    report_keyword(r->out, &mule_keyword, (span){at.offset, parameter->keyword.size},
                   parameter->keyword);
    if (parameter->has_value)
        report_octets(r->out, &mule_value, r->at, r->value);
    report_string(r->out, &mule_status, at, status);
}

void parameters_show(elem_decoder *out, elem_octets payload, span at, const place *line,
                     mail_claims *claims)
{
    elem_octets text = octets_at(payload, (span){0, span_end(at)});
    unsigned this_line = claims != NULL ? ON_SENDER : ON_RECIPIENT;
    mail_claims ignored = {0};
    envelope_parameter parameter;
    size_t gap = at.offset;
    unsigned seen = 0;

    for (size_t offset = at.offset; envelope_next_parameter(text, &offset, &parameter);) {
        const extension *known = find_extension(parameter.keyword);
        unsigned bit = known != NULL ? 1U << (known - extensions) : 0;
        place where = {line, parameter.keyword, 0};
        reading r = {
            .out = out,
            .field = known != NULL ? known->field : NULL,
            .payload = payload,
            .value = parameter.value,
            .at =
                span_between(span_end(parameter.at) - parameter.value.size, span_end(parameter.at)),
            .claims = claims != NULL && (seen & bit) == 0 ? claims : &ignored,
        };

        check_gap(out, payload, span_between(gap, parameter.at.offset), false, line);
        gap = offset;
        open_parameter(&r, &parameter, parameter.at, known != NULL ? known->status : "unlisted");
        if (!is_keyword(parameter.keyword))
            report_fault(out, &mule_bad_parameter, parameter.at, line,
                         "expected a keyword of letters, digits and hyphens, found %s",
                         text_quote(parameter.keyword).text);
        else if (known != NULL && known->read == NULL)
            report_fault(out, &mule_disallowed, parameter.at, &where,
                         "expected no extension that needs a dialogue, found %s", known->form);
        else if (known != NULL && !known->read(&r))
            report_fault(out, &mule_bad_parameter, parameter.at, &where, "expected %s, found %s",
                         known->form, text_quote(parameter.value).text);
        else if (parameter.has_value && !is_value(parameter.value))
            report_expected(out, &mule_bad_parameter, parameter.at, &where,
                            "a value of one or more graphic characters other than \"=\"",
                            parameter.value);
        if (known != NULL && (known->lines & this_line) == 0)
            report_fault(out, &mule_misplaced, parameter.at, &where,
                         "expected %s on %s line, found it here", known->keyword,
                         claims != NULL ? "a recipient's" : "the sender's");
        else if ((seen & bit) != 0)
            report_fault(out, &mule_misplaced, parameter.at, &where,
                         "expected %s once, found it again", known->keyword);
        seen |= bit;
        report_close(out, &mule_parameter, parameter.at);
    }
    check_gap(out, payload, span_between(gap, text.size), true, line);
}
