#include "gateway/body_part.h"

#include "mail/draft.h"
#include "mail/mime.h"
#include "mail/token.h"
#include "mixer/keywords.h"
#include "mixer/printable.h"
#include "mixer/values.h"
#include "x400/general_text.h"

#define ENCODING "Content-Transfer-Encoding"
#define DISPOSITION "Content-Disposition"

enum {
    DEEPEST_CARRIED_PART = 64
};

static bool is_own(const entity_field *field, part_place where)
{
    return !field->is_taken &&
           (where == PART_IN_MULTIPART || (octets_begin(field->name, "Content-") &&
                                           !octets_are(field->name, "Content-Language")));
}

bool is_unencoded(const entity *part)
{
    static const char *const identities[] = {"", "7bit", "8bit", "binary", NULL};

    return text_keyword(mime_encoding_of(part->text), identities) >= 0;
}

/* A decoder would pass over what is not base64, and hide that the end is missing. */
static bool is_whole_base64(elem_octets body)
{
    size_t count = 0;
    size_t padding = 0;

    for (size_t i = 0; i < body.size; i++) {
        if (body.data[i] == '=')
            padding++;
        else if (padding == 0 && (g_ascii_isalnum(body.data[i]) || octet_in(body.data[i], "+/")))
            count++;
        else if (!octet_in(body.data[i], BLANKS))
            return false;
    }
    return padding <= 2 && (count + padding) % 4 == 0;
}

static bool can_be_decoded(const entity *part)
{
    elem_octets encoding = mime_encoding_of(part->text);

    return is_unencoded(part) || octets_are(encoding, "quoted-printable") ||
           (octets_are(encoding, "base64") && is_whole_base64(header_body(part->text)));
}

void put_ia5_part(conversion *c, GString *out, elem_octets text)
{
    size_t start = out->len;

    ber_wrap(out, start, BER_SET);

    size_t string = out->len;

    draft_verbatim(out, text);
    ber_enclose(out, string, BER_IA5_STRING);
    ber_wrap(out, start, PART_IA5);
    c->types.built_in |= 1U << TYPE_IA5;
}

static bool is_text(const entity *part)
{
    return mime_type_of(part->text).size == 0 || octets_begin(mime_type_of(part->text), "text/");
}

/* Text whose sender named no charset gets the one that its octets suggest (RFC 1428). */
static void append_missing_type(GString *out, const entity *part, elem_octets body)
{
    if (mime_type_of(part->text).size == 0 && !text_is_ascii(body))
        g_string_append_printf(out, "Content-Type: text/plain; charset=%s\r\n",
                               g_utf8_validate_len((const char *)body.data, body.size, NULL)
                                   ? "UTF-8"
                                   : "unknown-8bit");
}

void take_encapsulated(conversion *c, GString *out, const entity *part, part_place where)
{
    GString *text = g_string_new(MIME_IN_BODY "\r\n");
    GString *line = g_string_new(NULL);
    GString *decoded = NULL;
    elem_octets body = header_body(part->text);
    bool stays = draft_can_hold(body) && !octets_are(mime_encoding_of(part->text), "binary");

    if (!stays && can_be_decoded(part))
        body = mime_decoded_body(part->text, &decoded);
    else if (!stays)
        remark(c, REMARK_CHANGE,
               "a part cannot be decoded as %s, so its octets are carried as they are",
               text_quote(mime_encoding_of(part->text)).text);
    if (!stays)
        entity_take(part, ENCODING);
    append_missing_type(text, part, body);
    FIELD_EACH (field, part) {
        if (!is_own(field, where))
            continue;

        char *name = string_of(field->name);

        field_append(g_string_truncate(line, 0), field);
        draft_header(text, name, octets_from(octets_of_buffer(line), field->name.size + 1));
        field->is_taken = true;
        g_free(name);
    }
    if (stays)
        append_octets(g_string_append(text, "\r\n"), body);
    else
        (is_text(part) && !octets_have(body, '\0') ? draft_lines : draft_octets)(text, body);
    put_ia5_part(c, out, octets_of_buffer(text));
    buffer_free(decoded);
    buffer_free(line);
    buffer_free(text);
}

void drop_parameters(conversion *c, const entity *part, const char *kept)
{
    elem_octets value = entity_take(part, "Content-Type");
    mime_parameter parameter;

    entity_take(part, ENCODING);
    for (size_t offset = 0; mime_next_parameter(value, &offset, &parameter);) {
        if (!octets_are(parameter.name, kept))
            remark(c, REMARK_CHANGE, "the parameter %s of %s is dropped",
                   text_quote(parameter.name).text, text_quote(mime_type_of(part->text)).text);
    }
}

/* Whether a body part without headers would lose any that say something. */
static bool has_more_headers(const entity *part, part_place where)
{
    static const char *const framing[] = {"Content-Type", ENCODING, NULL};

    FIELD_EACH (field, part) {
        if (is_own(field, where) && text_keyword(field->name, framing) < 0 &&
            !(octets_are(field->name, DISPOSITION) && octets_are(field->value, "inline")))
            return true;
    }
    return false;
}

/* Makes what was written since `start` the value of an EXTERNAL with this tag. */
static void wrap_external(GString *out, size_t start, int tag, const char *oid)
{
    ber_wrap(out, start, TAG(0));
    wrap_heading_extension(out, start, oid);
    retag(out, start, tag);
}

/* Section 6.2. */
static void put_general_text(conversion *c, GString *out, const general_charset *charset,
                             elem_octets text)
{
    size_t start = out->len;

    for (size_t i = 0; i < MOST_CHARACTER_SETS && charset->numbers[i] != 0; i++) {
        char oid[sizeof OID_CHARACTER_SETS ".255"];

        g_snprintf(oid, sizeof oid, OID_CHARACTER_SETS ".%u", charset->numbers[i]);
        type_set_add(&c->types, oid);
        ber_put_number(out, BER_INTEGER, charset->numbers[i]);
    }
    ber_wrap(out, start, BER_SET);
    wrap_external(out, start, TAG(0), OID_GENERAL_TEXT_PARAMETERS);

    size_t data = out->len;

    general_text_begin(out, charset);
    draft_verbatim(out, text);
    ber_enclose(out, data, BER_GENERAL_STRING);
    wrap_external(out, data, BER_EXTERNAL, OID_GENERAL_TEXT);
    ber_wrap(out, start, PART_EXTENDED);
    c->uses_1988 = true;
}

static bool has_shifts(elem_octets text)
{
    return octets_have(text, '\033') || octets_have(text, '\016') || octets_have(text, '\017');
}

/* Whether ASCII in this charset is just that. */
static bool extends_ascii(elem_octets charset)
{
    return charset.size == 0 || octets_are(charset, "US-ASCII") || octets_are(charset, "UTF-8") ||
           octets_begin(charset, "ISO-8859-") || octets_begin(charset, "windows-125");
}

/* Flowed text can be read without its parameters. Any other, such as a name, would be missed. */
static bool needs_parameters(const entity *part)
{
    static const char *const dispensable[] = {"charset", "format", "delsp", "reply-type", NULL};
    elem_octets type = header_find(part->text, "Content-Type");
    mime_parameter parameter;

    for (size_t offset = 0; mime_next_parameter(type, &offset, &parameter);) {
        if (text_keyword(parameter.name, dispensable) < 0)
            return true;
    }
    return false;
}

/* Sections 6.1 and 6.2. False, with nothing written or taken, if neither holds this text. */
static bool take_text(conversion *c, GString *out, const entity *part, elem_octets text)
{
    elem_octets name = mime_find_parameter(header_find(part->text, "Content-Type"), "charset");
    const general_charset *charset = c->gw->of_1984 ? NULL : general_charset_named(name);

    if (charset != NULL && (charset->final != 0 ? !has_shifts(text) : text_is_ascii(text)))
        put_general_text(c, out, charset, text);
    else if (text_is_ascii(text) && extends_ascii(name) && !octets_begin(text, MIME_IN_BODY) &&
             !octets_begin(text_trim(text), HEADERS_IN_BODY))
        put_ia5_part(c, out, text);
    else
        return false;
    drop_parameters(c, part, "charset");
    return true;
}

static bool is_graphic_string(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isprint(text.data[i]) || text.data[i] == '\\')
            return false;
    }
    return text.size > 0;
}

/* Whether a header's value is `word`, with no parameter but this one, which may be missing. */
static bool says_only(elem_octets value, const char *word, const char *name, elem_octets expected)
{
    mime_parameter parameter;

    for (size_t offset = 0; mime_next_parameter(value, &offset, &parameter);) {
        if (!octets_are(parameter.name, name) || !octets_equal(parameter.value, expected))
            return false;
    }
    return octets_are(text_trim(octets_of(value.data, octets_find(value, 0, ';'))), word);
}

/* Section 2.3.2. A header that says more than the file's name is carried as well. */
static void take_file_attributes(GString *out, const entity *part, size_t size)
{
    elem_octets type = header_find(part->text, "Content-Type");
    elem_octets disposition = header_find(part->text, DISPOSITION);
    elem_octets name = mime_find_parameter(disposition, "filename");
    size_t start = out->len;

    name = name.size > 0 ? name : mime_find_parameter(type, "name");
    name = is_graphic_string(name) ? name : NO_OCTETS;
    if (name.size > 0)
        ber_put(out, BER_GRAPHIC_STRING, name);
    ber_wrap_any(out, start, TAG(0));
    if (name.size > 0 && says_only(disposition, "attachment", "filename", name))
        entity_take(part, DISPOSITION);
    if (says_only(type, "application/octet-stream", "name", name))
        entity_take(part, "Content-Type");

    for (int i = 0; file_dates[i] != NULL; i++) {
        size_t date = out->len;

        if (put_generalized_time(out, TAG(1), mime_find_parameter(disposition, file_dates[i])))
            ber_wrap(out, date, FILE_CREATION_DATE + i);
    }

    size_t length = out->len;

    ber_put_number(out, TAG(1), (uint32_t)size);
    ber_wrap(out, length, TAG(13));
    ber_wrap(out, start, FILE_ATTRIBUTES);
}

/* The header is carried as well, so one that does not fit is not missed. */
static void put_content_id(GString *out, const entity *part)
{
    scanner s = {header_find(part->text, "Content-ID"), 0};
    elem_octets id = scan_mark(&s, "<") ? scan_clause(&s, '>') : NO_OCTETS;
    GString *local = g_string_new(NULL);
    size_t start = out->len;

    if (id.size > 0 && text_is_ascii(id) && printable_encode(local, id, UB_IPM_ID)) {
        ber_put(out, TAG(0), NO_OCTETS);

        size_t reference = out->len;

        ber_put(out, TAG(1), octets_of_buffer(local));
        ber_wrap(out, reference, TAG(1));
        ber_wrap(out, start, TAG(1));
        ber_put(out, TAG(1), octets_of_string(CONTENT_ID_MARKER));
        ber_wrap(out, start, BER_SEQUENCE);
        ber_wrap(out, start, FILE_RELATED);
    }
    buffer_free(local);
}

static void take_file_environment(GString *out, const entity *part)
{
    size_t start = out->len;

    ber_put_oid(out, TAG(0),
                mime_type_is(part->text, "application/octet-stream") ? OID_UNKNOWN_ATTACHMENT
                                                                     : OID_MIME_FILE);
    ber_wrap(out, start, TAG(0));

    size_t strings = out->len;

    if (is_graphic_string(header_find(part->text, "Content-Description")))
        ber_put(out, BER_GRAPHIC_STRING, entity_take(part, "Content-Description"));
    ber_wrap_any(out, strings, TAG(3));
    ber_wrap(out, start, FILE_ENVIRONMENT);
}

static void take_file_extensions(GString *out, const entity *part, part_place where)
{
    size_t list = out->len;

    FIELD_EACH (field, part) {
        size_t start = out->len;

        if (!is_own(field, where))
            continue;
        field_append(out, field);
        ber_enclose(out, start, BER_IA5_STRING);
        field->is_taken = true;
    }
    ber_wrap_any(out, list, BER_SEQUENCE);
    wrap_heading_extension(out, list, OID_FIELD_LIST);
    ber_wrap_any(out, list, FILE_EXTENSIONS);
}

/* Sections 3.1.1 and 6.4. */
static void take_file(conversion *c, GString *out, const entity *part, part_place where,
                      elem_octets data)
{
    size_t start = out->len;

    entity_take(part, ENCODING);
    put_content_id(out, part);
    take_file_environment(out, part);
    take_file_attributes(out, part, data.size);
    take_file_extensions(out, part, where);
    ber_wrap(out, start, BER_SEQUENCE);
    wrap_external(out, start, TAG(0), OID_FILE_PARAMETERS);

    size_t pieces = out->len;

    /* An empty file has no piece, since Wireshark takes an empty one for malformed. */
    if (data.size > 0) {
        ber_put_oid(out, BER_OID, OID_UNSTRUCTURED_BINARY);
        ber_put(out, TAG(1), data);
        ber_wrap(out, pieces, BER_EXTERNAL);
    }
    ber_wrap(out, pieces, BER_SEQUENCE);
    wrap_external(out, pieces, BER_EXTERNAL, OID_FILE);
    ber_wrap(out, start, PART_EXTENDED);
    type_set_add(&c->types, OID_FILE);
    c->uses_1988 = true;
}

/* Section 6.3. */
static void take_bilateral(conversion *c, GString *out, const entity *part, part_place where,
                           elem_octets data)
{
    drop_parameters(c, part, "");
    FIELD_EACH (field, part) {
        if (!is_own(field, where))
            continue;
        remark(c, REMARK_CHANGE, "a binary part of 1984 has no headers, so %s is dropped",
               text_quote(field->name).text);
        field->is_taken = true;
    }
    ber_put(out, PART_BILATERAL, data);
    c->types.built_in |= 1U << TYPE_UNDEFINED;
}

/* Section 3.2: a body part that crossed Internet mail whole. */
static bool take_former_part(conversion *c, GString *out, const entity *part, elem_octets data)
{
    ber_tree tree = {0};
    int tag = ber_tag(ber_tree_read(&tree, data, DEEPEST_CARRIED_PART, UINT32_MAX));
    bool sound = tree.fault == NULL && !tree.too_deep && !tree.too_large && tree.end == data.size &&
                 tag >= TAG(0) && tag <= (c->gw->of_1984 ? PART_BILATERAL : PART_EXTENDED);

    ber_tree_clear(&tree);
    if (!sound)
        return false;
    append_octets(out, data);
    drop_parameters(c, part, "bp-type");
    entity_take(part, DISPOSITION);
    c->types.built_in |= 1U << TYPE_UNDEFINED;
    c->uses_1988 |= tag == PART_EXTENDED;
    return true;
}

/* Whether a binary part can do without its headers. If so, elem's own name for it is taken. */
static bool take_if_nameless(const entity *part, part_place where)
{
    FIELD_EACH (field, part) {
        bool is_implied =
            octets_are(field->name, ENCODING) ||
            (octets_are(field->name, "Content-Type") &&
             octets_are(field->value, "application/octet-stream")) ||
            (octets_are(field->name, DISPOSITION) &&
             octets_equal(field->value, octets_of_string("attachment; filename=" BILATERAL_NAME)));

        if (is_own(field, where) && !is_implied)
            return false;
    }
    entity_take(part, DISPOSITION);
    return true;
}

/* False, with nothing written or taken, if X.400 has no body part for it. */
static bool take_decoded(conversion *c, GString *out, const entity *part, part_place where,
                         elem_octets body)
{
    elem_octets type = mime_type_of(part->text);

    /* The heading carries the headers of a text that is the whole body. */
    if (type.size == 0 || octets_are(type, "text/plain"))
        return (!has_more_headers(part, where) || where == PART_IS_BODY) &&
               !needs_parameters(part) && take_text(c, out, part, body);
    if (octets_are(type, "application/x400-bp") && take_former_part(c, out, part, body))
        return true;
    if (octets_are(type, "application/octet-stream") &&
        (take_if_nameless(part, where) || c->gw->of_1984)) {
        take_bilateral(c, out, part, where, body);
        return true;
    }
    if (c->gw->of_1984 || is_text(part) || octets_begin(type, "multipart/") ||
        octets_begin(type, "message/"))
        return false;
    take_file(c, out, part, where, body);
    return true;
}

void take_body_part(conversion *c, GString *out, const entity *part, part_place where)
{
    GString *decoded = NULL;

    entity_take(part, "MIME-Version");
    if (!can_be_decoded(part) ||
        !take_decoded(c, out, part, where, mime_decoded_body(part->text, &decoded)))
        take_encapsulated(c, out, part, where);
    buffer_free(decoded);
}
