#include "x400/map_body_part.h"

#include "mail/date.h"
#include "mail/header.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "x400/carried_fields.h"
#include "x400/general_text.h"
#include "x400/map_names.h"

enum {
    LONGEST_OID = 100,
    LONGEST_NAME = 70
};

/* The headers of a part may stand among those of its message, and must not pass for one of them. */
static void restore_header(GString *out, const mail_header *header, elem_octets block)
{
    if (octets_begin(header->name, "Content-") || octets_begin(header->name, "X-")) {
        draft_verbatim(out, octets_at(block, header->whole));
        return;
    }

    char *name = g_strdup_printf(RESTORED_PREFIX "%.*s", (int)MIN(header->name.size, LONGEST_NAME),
                                 (const char *)header->name.data);

    draft_header(out, name, header->value);
    g_free(name);
}

/* Section 3.1.3: IA5 text that is a MIME entity. False, with nothing appended, if it is none. */
static bool map_encapsulated(GString *out, elem_octets text)
{
    size_t start = out->len;
    size_t offset = 0;
    bool sound = octets_begin(text, MIME_IN_BODY) && draft_can_hold(text);
    mail_header header;

    while (sound && header_next(text, &offset, &header)) {
        sound = header.name.size > 0 && header.ended;
        if (!octets_are(header.name, "MIME-Version"))
            restore_header(out, &header, text);
    }
    if (sound)
        draft_verbatim(g_string_append(out, "\r\n"), octets_from(text, offset));
    else
        g_string_truncate(out, start);
    return sound;
}

static void map_ia5(GString *out, ber_value string)
{
    GString *text = ber_append_string(g_string_new(NULL), string);

    if (!map_encapsulated(out, octets_of_buffer(text)))
        draft_text_body(out, octets_of_buffer(text), BEYOND_IA5);
    buffer_free(text);
}

/* The value in an EXTERNAL, if it is one of ASN.1 and of this type. */
static ber_value external_value(ber_value external, const char *oid)
{
    return ber_first(ber_member(external, ber_is_oid(ber_first(external), oid) ? TAG(0) : -1));
}

static bool map_general_text(GString *out, ber_value part)
{
    ber_value sets = external_value(ber_member(part, TAG(0)), OID_GENERAL_TEXT_PARAMETERS);
    ber_value string = external_value(ber_member(part, BER_EXTERNAL), OID_GENERAL_TEXT);

    if (!ber_present(string))
        return false;

    GString *text = ber_append_string(g_string_new(NULL), string);

    general_text_normalize(text, sets, g_string_append(out, "Content-Type: text/plain; charset="));
    draft_lines(g_string_append(out, "\r\n"), octets_of_buffer(text));
    buffer_free(text);
    return true;
}

/* Appends a dotted identifier if it is sound, and short enough for a header. */
static bool append_short_oid(GString *out, ber_value oid)
{
    size_t start = out->len;
    bool sound = ber_append_oid(out, ber_content(oid)) && out->len - start <= LONGEST_OID;

    g_string_truncate(out, sound ? out->len : start);
    return sound;
}

/* Sections 3.3 and 6.4. */
static void put_file_type(GString *out, ber_value application)
{
    size_t start = g_string_append(out, "Content-Type: application/")->len;

    if (ber_is_oid(application, OID_UNKNOWN_ATTACHMENT) ||
        ber_is_oid(application, OID_OLD_UNKNOWN_ATTACHMENT) ||
        ber_is_oid(application, OID_MIME_FILE) ||
        !append_short_oid(g_string_append(out, "x-ftbp."), application))
        g_string_append(g_string_truncate(out, start), "octet-stream");
    g_string_append(out, "\r\n");
}

/* A GeneralizedTime. One in local time gets the zone -0000, which says that none is known. */
static bool append_file_date(GString *out, elem_octets text)
{
    scanner s = {text, 0};
    calendar_time local = {0};
    uint32_t hours = 0;
    uint32_t minutes = 0;
    uint32_t digit;
    elem_time unused;

    if (!scan_digits(&s, 4, 4, &local.year) || !scan_digits(&s, 2, 2, &local.month) ||
        !scan_digits(&s, 2, 2, &local.day) || !scan_digits(&s, 2, 2, &local.hour))
        return false;
    if (scan_digits(&s, 2, 2, &local.minute) && scan_digits(&s, 2, 2, &local.second) &&
        scan_any(&s, ".,"))
        while (scan_digits(&s, 1, 1, &digit))
            continue;

    char sign = scan_any(&s, "Z+-");

    if ((sign == '+' || sign == '-') && scan_digits(&s, 2, 2, &hours))
        (void)scan_digits(&s, 2, 2, &minutes);
    local.zone = (sign == '-' ? -1 : 1) * (int32_t)(hours * 60 + minutes);
    if (!scan_done(&s) || hours > 23 || minutes > 59 || !calendar_to_time(&local, &unused))
        return false;
    date_append(out, &local);
    if (sign == '\0')
        out->str[out->len - strlen("+0000")] = '-';
    return true;
}

static void append_file_dates(mapping *m, GString *out, ber_value attributes)
{
    for (int i = 0; file_dates[i] != NULL; i++) {
        ber_value date = ber_member(ber_member(attributes, FILE_CREATION_DATE + i), TAG(1));
        size_t start = out->len;

        if (!ber_present(date))
            continue;

        GString *text = ber_append_string(g_string_new(NULL), date);

        g_string_append_printf(out, "; %s=\"", file_dates[i]);
        if (append_file_date(out, octets_of_buffer(text))) {
            g_string_append_c(out, '"');
        } else {
            g_string_truncate(out, start);
            mapping_fault(m, &mixer_p1_malformed, date, "expected a GeneralizedTime, found %s",
                          text_quote(octets_of_buffer(text)).text);
        }
        buffer_free(text);
    }
}

/* Section 2.3.1: what is not ASCII in the name becomes "?". */
static void put_disposition(mapping *m, ber_value attributes)
{
    ber_value path = ber_member(attributes, TAG(0));
    GString *name = g_string_new(NULL);
    GString *value = g_string_new("attachment");

    BER_EACH (step, ber_present(path) ? path : ber_member(attributes, TAG(23)))
        ber_append_string(g_string_append(name, name->len > 0 ? "/" : ""), step);
    for (size_t i = 0; i < name->len; i++)
        name->str[i] = (char)(g_ascii_isprint(name->str[i]) ? name->str[i] : '?');
    if (name->len > 0)
        draft_append_phrase(g_string_append(value, "; filename="), octets_of_buffer(name));
    append_file_dates(m, value, attributes);
    if (value->len > strlen("attachment"))
        draft_header(m->mail, "Content-Disposition", octets_of_buffer(value));
    buffer_free(value);
    buffer_free(name);
}

static void put_content_id(mapping *m, ber_value related)
{
    BER_EACH (file, related) {
        ber_value reference = ber_member(ber_first(file), TAG(1));
        elem_octets relationship = ber_content(ber_after(ber_first(file)));

        if (ber_present(reference) && octets_are(relationship, CONTENT_ID_MARKER)) {
            append_message_id(m->value, ber_member(reference, TAG(0)),
                              ber_member(reference, TAG(1)));
            put_header(m, "Content-ID");
            return;
        }
    }
}

static void put_file_headers(mapping *m, ber_value parameters)
{
    GString *out = m->mail;
    ber_value environment = ber_member(parameters, FILE_ENVIRONMENT);
    GString *carried = carried_list(
        ber_after(ipms_extension_type(ber_member(parameters, FILE_EXTENSIONS), OID_FIELD_LIST)));
    GString *description =
        ber_append_string(g_string_new(NULL), ber_first(ber_member(environment, TAG(3))));
    elem_octets block = octets_of_buffer(carried);
    mail_header header;

    if (header_find(block, "Content-Type").size == 0)
        put_file_type(out, ber_member(ber_member(environment, TAG(0)), TAG(0)));
    if (header_find(block, "Content-Disposition").size == 0)
        put_disposition(m, ber_member(parameters, FILE_ATTRIBUTES));
    if (header_find(block, "Content-ID").size == 0)
        put_content_id(m, ber_member(parameters, FILE_RELATED));
    if (description->len > 0)
        draft_header(out, "Content-Description", octets_of_buffer(description));
    for (size_t offset = 0; header_next(block, &offset, &header);) {
        if (!octets_are(header.name, "Content-Transfer-Encoding"))
            restore_header(out, &header, block);
    }
    buffer_free(description);
    buffer_free(carried);
}

/* A file that is compressed, or has a structure, is not just its octets. */
static bool is_just_octets(ber_value parameters)
{
    ber_value type = ber_member(parameters, FILE_CONTENTS_TYPE);

    return !ber_present(ber_member(parameters, FILE_COMPRESSION)) &&
           (!ber_present(type) ||
            ber_is_oid(ber_first(ber_member(type, TAG(0))), OID_UNSTRUCTURED_BINARY));
}

static bool map_file(mapping *m, ber_value part)
{
    ber_value parameters = external_value(ber_member(part, TAG(0)), OID_FILE_PARAMETERS);
    ber_value pieces = external_value(ber_member(part, BER_EXTERNAL), OID_FILE);
    bool sound = ber_present(pieces) && is_just_octets(parameters);
    GString *data = g_string_new(NULL);

    BER_EACH (piece, pieces) {
        ber_value string = ber_member(piece, TAG(1));

        if (!ber_present(string))
            string = ber_member(ber_member(piece, TAG(0)), BER_OCTET_STRING);
        sound &= ber_present(string);
        ber_append_string(data, string);
    }
    if (sound) {
        put_file_headers(m, parameters);
        draft_octets(m->mail, octets_of_buffer(data));
    }
    buffer_free(data);
    return sound;
}

/* Section 3.2. */
static void carry_whole(GString *out, ber_value part)
{
    int number = ber_tag(part) & ~BER_CONTEXT;

    g_string_append(out, "Content-Type: application/x400-bp; bp-type=");
    if (ber_tag(part) != PART_EXTENDED ||
        !append_short_oid(out, ber_member(ber_member(part, BER_EXTERNAL), BER_OID)))
        text_append_int(out, number);
    g_string_append_printf(
        out, "\r\nContent-Disposition: attachment; filename=body-part-%d.ber\r\n", number);
    draft_octets(out, octets_at(part.tree->data, ber_span(part)));
}

void map_body_part(mapping *m, ber_value part)
{
    GString *out = m->mail;

    if (!ber_present(part) || ber_present(ia5_text_of(part))) {
        map_ia5(out, ia5_text_of(part));
    } else if (ber_tag(part) == PART_BILATERAL) {
        GString *data = ber_append_string(g_string_new(NULL), part);

        draft_attachment(out, BILATERAL_NAME, octets_of_buffer(data));
        buffer_free(data);
    } else if (ber_tag(part) != PART_EXTENDED ||
               !(map_general_text(out, part) || map_file(m, part))) {
        carry_whole(out, part);
    }
}
