#include "gateway/names.h"

#include "mail/draft.h"
#include "mail/header.h"
#include "mail/list_member.h"
#include "mail/token.h"
#include "mixer/printable.h"
#include "mixer/std_or.h"
#include "mixer/values.h"
#include "x400/or_names.h"

enum {
    SHORTEST_MILITARY_ID = 15 /* RFC 6477 section 6 */
};

/* Writes and frees an address, which may be NULL. */
static bool put_and_free(conversion *c, GString *out, int tag, or_address *address)
{
    if (address == NULL)
        return false;
    OR_EACH (attribute, address)
        c->uses_1988 |=
            attribute->teletex != NULL || (attribute->key >= OR_CN && attribute->key != OR_DD);
    or_name_put(out, tag, address);
    or_address_free(address);
    return true;
}

const char *put_address(conversion *c, GString *out, int tag, elem_octets address,
                        address_role role)
{
    address_rule rule;

    return put_and_free(c, out, tag, address_to_x400(c->gw, address, role, &rule)) ? NULL
                                                                                   : rule.reason;
}

bool put_mailbox(conversion *c, GString *out, int tag, elem_octets list)
{
    list_member member = list_member_new();
    size_t offset = 0;
    bool sound = list_member_next(list, &offset, &member) &&
                 put_address(c, out, tag, octets_of_buffer(member.address), ROLE_OTHER) == NULL;

    list_member_clear(&member);
    return sound;
}

/* NULL unless the text is an O/R address that this gateway can write. */
static or_address *read_or_address(const conversion *c, elem_octets text)
{
    GString *line = unfolded(text);
    or_address *address = std_or_read(octets_of_buffer(line), NULL, NULL);

    if (address != NULL && address_check(c->gw, address) != NULL)
        g_clear_pointer(&address, or_address_free);
    buffer_free(line);
    return address;
}

bool put_typed_address(conversion *c, GString *out, int tag, elem_octets text)
{
    scanner s = {text, 0};
    elem_octets type = scan_token(&s, ";");

    if (!scan_mark(&s, ";"))
        return put_mailbox(c, out, tag, text);
    if (octets_are(type, "x400"))
        return put_and_free(c, out, tag, read_or_address(c, text_trim(scan_rest(&s))));
    return (octets_are(type, "rfc822") || octets_are(type, "utf-8")) &&
           put_mailbox(c, out, tag, scan_rest(&s));
}

/* Section 3.5: T.61 if that can spell it, and otherwise encoded words. */
static void spell(GString *out, const GString *utf8)
{
    gsize size = 0;
    char *t61 =
        !text_is_ascii(octets_of_buffer(utf8))
            ? g_convert(utf8->str, (gssize)utf8->len, "T.61-8BIT", "UTF-8", NULL, &size, NULL)
            : NULL;

    draft_append_text(g_string_truncate(out, 0), octets_of_buffer(utf8));
    if (t61 != NULL)
        buffer_set(out, octets_of(t61, size));
    g_free(t61);
}

static void drop_last_character(GString *utf8)
{
    size_t end = utf8->len - 1;

    while (end > 0 && (utf8->str[end] & 0xc0) == 0x80)
        end--;
    g_string_truncate(utf8, end);
}

/* Section 5.1.3: a cut may leave no comment open, nor an encoded word that could not be decoded. */
static void drop_broken_end(GString *text, bool has_comments)
{
    const char *space = strrchr(text->str, ' ');
    size_t word = space != NULL ? (size_t)(space - text->str) + 1 : 0;
    size_t outermost = 0;
    size_t depth = 0;

    if (g_str_has_prefix(text->str + word, "=?") && !g_str_has_suffix(text->str, "?="))
        g_string_truncate(text, word);
    for (size_t i = 0; has_comments && i < text->len; i++) {
        if (text->str[i] == '(' && depth++ == 0)
            outermost = i;
        depth -= text->str[i] == ')' && depth > 0;
    }
    g_string_truncate(text, depth > 0 ? outermost : text->len);
    while (text->len > 0 && text->str[text->len - 1] == ' ')
        g_string_truncate(text, text->len - 1);
}

void put_teletex(conversion *c, GString *out, elem_octets value, size_t most, const char *what)
{
    GString *text = g_string_new(NULL);
    GString *spelled = g_string_new(NULL);

    header_append_text(text, value);
    for (size_t i = 0; i < text->len; i++)
        text->str[i] = (char)(g_ascii_iscntrl(text->str[i]) ? ' ' : text->str[i]);
    spell(spelled, text);
    /* Words that were encoded more tightly than elem would may fit as they are. */
    if (spelled->len > most && most == UB_SUBJECT && value.size <= most && text_is_ascii(value) &&
        !octets_have(value, '\n'))
        buffer_set(spelled, value);
    if (spelled->len > most) {
        remark(c, REMARK_CHANGE, "%s %s is cut to X.400's %zu octets", what,
               text_quote(octets_of_buffer(text)).text, most);
        /* No character takes more than 4 octets of UTF-8 for each of T.61. */
        g_string_truncate(text, 4 * (most + 1));
    }
    while (spelled->len > most) {
        drop_last_character(text);
        drop_broken_end(text, most == UB_FREE_FORM_NAME);
        spell(spelled, text);
    }
    append_octets(out, octets_of_buffer(spelled));
    buffer_free(spelled);
    buffer_free(text);
}

/* Section 4.7.1. */
static bool put_descriptor(conversion *c, GString *out, int tag, const list_member *member)
{
    size_t start = out->len;

    if (member->address->len > 0 &&
        put_address(c, out, TAG_OR_NAME, octets_of_buffer(member->address), ROLE_OTHER) != NULL)
        return false;

    size_t name = out->len;

    append_octets(member->phrase, octets_of_buffer(member->comments));
    put_teletex(c, out, text_trim(octets_of_buffer(member->phrase)), UB_FREE_FORM_NAME, "the name");
    if (out->len > name)
        ber_enclose(out, name, TAG(0));
    ber_wrap(out, start, tag);
    return true;
}

static size_t put_people(conversion *c, GString *out, elem_octets list, list_kind kind)
{
    list_member member = list_member_new();
    size_t count = 0;
    bool sound = true;

    for (size_t offset = 0; sound && list_member_next(list, &offset, &member); count++) {
        size_t start = out->len;

        if (kind == LIST_OF_PEOPLE) {
            sound = member.address->len > 0 && put_descriptor(c, out, BER_SET, &member);
        } else {
            sound = put_descriptor(c, out, TAG(0), &member);
            ber_wrap(out, start, BER_SET);
        }
    }
    list_member_clear(&member);
    return sound ? count : 0;
}

/* Section 4.7.3.3: "147*user@MHS" came from X.400. False, with nothing written, if it did not. */
static bool put_former_id(conversion *c, GString *out, elem_octets id)
{
    size_t at = id.size - MIN(id.size, strlen("@MHS"));
    GString *local_part = g_string_new(NULL);

    token_append_unquoted(local_part, octets_of(id.data, at));

    elem_octets text = octets_of_buffer(local_part);
    size_t star = octets_find(text, 0, '*');
    elem_octets user = octets_from(text, star + 1);
    bool sound = octets_are(octets_from(id, at), "@MHS") && star < text.size && star <= UB_IPM_ID &&
                 is_printable(octets_of(text.data, star)) &&
                 (user.size == 0 || put_and_free(c, out, TAG_OR_NAME, read_or_address(c, user)));

    if (sound)
        ber_put(out, BER_PRINTABLE_STRING, octets_of(text.data, star));
    buffer_free(local_part);
    return sound;
}

static void put_local_id(conversion *c, GString *out, elem_octets text, bool is_phrase)
{
    size_t start = out->len;

    if (is_phrase && is_printable(text) && text.size <= UB_IPM_ID)
        append_octets(out, text);
    else if (!printable_encode(out, text, UB_IPM_ID))
        remark(c, REMARK_CHANGE, "the identifier %s is cut to X.400's %d octets",
               text_quote(text).text, UB_IPM_ID);
    while (c->is_military && !is_phrase && out->len - start < SHORTEST_MILITARY_ID)
        g_string_append_c(out, ' ');
    ber_enclose(out, start, BER_PRINTABLE_STRING);
}

static bool put_message_id(conversion *c, GString *out, scanner *s)
{
    GString *text = unfolded(scan_clause(s, '>'));
    elem_octets id = octets_of_buffer(text);
    elem_octets unused;
    bool sound =
        s->position <= s->text.size && text->str[0] != '@' && address_split(id, &unused, &unused);

    if (sound && !put_former_id(c, out, id))
        put_local_id(c, out, id, false);
    buffer_free(text);
    return sound;
}

/* Section 4.7.3.5. A quoted string is a phrase by itself, since two may stand side by side. */
static void put_phrase(conversion *c, GString *out, scanner *s)
{
    GString *phrase = g_string_new(NULL);
    size_t start = s->position;

    if (s->text.data[start] == '"') {
        s->position = token_enclosed_end(s->text, start);
        token_append_unquoted(phrase, octets_at(s->text, span_between(start, s->position)));
    } else {
        for (elem_octets word; (word = scan_token(s, "<\"")).size > 0;)
            append_octets(g_string_append(phrase, phrase->len > 0 ? " " : ""), word);
    }
    put_local_id(c, out, octets_of_buffer(phrase), true);
    buffer_free(phrase);
}

static size_t put_ipm_ids(conversion *c, GString *out, elem_octets list, bool with_phrases)
{
    size_t count = 0;
    bool sound = text_is_ascii(list);

    for (scanner s = {list, 0}; sound && scan_gap(&s); count++) {
        size_t start = out->len;

        if (scan_any(&s, "<"))
            sound = put_message_id(c, out, &s);
        else if (with_phrases)
            put_phrase(c, out, &s);
        else
            sound = false;
        ber_wrap(out, start, TAG_IPM_ID);
        scan_mark(&s, ",");
    }
    return sound ? count : 0;
}

size_t put_list(conversion *c, GString *out, elem_octets list, list_kind kind)
{
    size_t start = out->len;
    size_t count = kind == LIST_OF_IDS || kind == LIST_OF_REFERENCES
                       ? put_ipm_ids(c, out, list, kind == LIST_OF_REFERENCES)
                       : put_people(c, out, list, kind);

    if (count == 0)
        g_string_truncate(out, start);
    return count;
}

void put_new_ipm_id(conversion *c, GString *out)
{
    size_t start = out->len;
    GString *id = append_new_id(c, g_string_new(NULL));

    if (id->len + strlen("(a)") + strlen(c->gw->domain) <= UB_IPM_ID)
        g_string_append_printf(id, "(a)%s", c->gw->domain);
    ber_put(out, BER_PRINTABLE_STRING, octets_of_buffer(id));
    ber_wrap(out, start, TAG_IPM_ID);
    buffer_free(id);
}

void put_domain(const conversion *c, GString *out, const or_address *address)
{
    bool has_own = address != NULL && or_find(address, OR_C, 0) != NULL &&
                   or_find(address, OR_ADMD, 0) != NULL;

    global_domain_put(out, has_own ? address : c->gw->address);
}

/* Section 4.6.3. */
void put_mts_id(conversion *c, GString *out, elem_octets message_id)
{
    scanner s = {message_id, 0};
    elem_octets id = scan_mark(&s, "<") ? scan_clause(&s, '>') : NO_OCTETS;
    or_address *address = address_to_x400(c->gw, id, ROLE_OTHER, NULL);
    GString *local = g_string_new(NULL);
    size_t start = out->len;

    if (address != NULL)
        g_string_append_c(g_string_prepend_c(buffer_set(local, id), '<'), '>');
    else
        append_new_id(c, local);
    put_domain(c, out, address);
    put_ia5(out, octets_of_buffer(local), UB_LOCAL_ID);
    ber_wrap(out, start, TAG_MTS_ID);
    or_address_free(address);
    buffer_free(local);
}

or_address *domain_read(elem_octets text)
{
    GString *line = unfolded(text_trim(text));
    or_address *address = std_or_read(octets_of_buffer(line), NULL, NULL);

    buffer_free(line);
    if (address == NULL)
        return NULL;

    bool sound = or_find(address, OR_C, 0) != NULL;

    OR_EACH (attribute, address)
        sound &= attribute->key <= OR_PRMD && or_attribute_fits(attribute, false);
    if (!sound)
        g_clear_pointer(&address, or_address_free);
    return address;
}
