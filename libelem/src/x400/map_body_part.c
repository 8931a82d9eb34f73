#include "x400/map_body_part.h"

#include "mail/header.h"
#include "mixer/keywords.h"
#include "x400/carried_fields.h"
#include "x400/general_text.h"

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

/* Section 2.3.1: what is not ASCII becomes "?". */
static void put_file_name(GString *out, ber_value attributes)
{
    ber_value path = ber_member(attributes, TAG(0));
    GString *name = g_string_new(NULL);
    GString *value = g_string_new("attachment; filename=");

    BER_EACH (step, ber_present(path) ? path : ber_member(attributes, TAG(23)))
        ber_append_string(g_string_append(name, name->len > 0 ? "/" : ""), step);
    for (size_t i = 0; i < name->len; i++)
        name->str[i] = (char)(g_ascii_isprint(name->str[i]) ? name->str[i] : '?');
    draft_append_phrase(value, octets_of_buffer(name));
    if (name->len > 0)
        draft_header(out, "Content-Disposition", octets_of_buffer(value));
    buffer_free(value);
    buffer_free(name);
}

static void put_file_headers(GString *out, ber_value parameters)
{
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
        put_file_name(out, ber_member(parameters, FILE_ATTRIBUTES));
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
static bool map_file(GString *out, ber_value part)
{
    ber_value parameters = external_value(ber_member(part, TAG(0)), OID_FILE_PARAMETERS);
    ber_value pieces = external_value(ber_member(part, BER_EXTERNAL), OID_FILE);
    bool sound = ber_present(pieces) && !ber_present(ber_member(parameters, FILE_COMPRESSION));
    GString *data = g_string_new(NULL);

    BER_EACH (piece, pieces) {
        ber_value string = ber_member(piece, TAG(1));

        if (!ber_present(string))
            string = ber_member(ber_member(piece, TAG(0)), BER_OCTET_STRING);
        sound &= ber_present(string);
        ber_append_string(data, string);
    }
    if (sound) {
        put_file_headers(out, parameters);
        draft_octets(out, octets_of_buffer(data));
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

void map_body_part(GString *out, ber_value part)
{
    if (!ber_present(part) || ber_present(ia5_text_of(part))) {
        map_ia5(out, ia5_text_of(part));
    } else if (ber_tag(part) == PART_BILATERAL) {
        GString *data = ber_append_string(g_string_new(NULL), part);

        draft_attachment(out, BILATERAL_NAME, octets_of_buffer(data));
        buffer_free(data);
    } else if (ber_tag(part) != PART_EXTENDED ||
               !(map_general_text(out, part) || map_file(out, part))) {
        carry_whole(out, part);
    }
}
