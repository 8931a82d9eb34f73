#include "impdump/diff/header_meaning.h"

#include "mail/date.h"
#include "mail/list_member.h"
#include "mail/token.h"
#include "mixer/address_map.h"
#include "mixer/keywords.h"
#include "mixer/std_or.h"
#include "mixer/trace.h"
#include "mixer/values.h"

static void append_lower(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++)
        g_string_append_c(out, g_ascii_tolower((char)text.data[i]));
}

void meaning_of_text(GString *out, elem_octets value)
{
    GString *text = g_string_new(NULL);
    size_t start = out->len;

    header_append_text(text, value);

    scanner s = {octets_of_buffer(text), 0};

    for (elem_octets word; (word = scan_between(&s, BLANKS)).size > 0;)
        append_octets(g_string_append(out, out->len > start ? " " : ""), word);
    buffer_free(text);
}

void meaning_of_keyword(GString *out, elem_octets value)
{
    for (scanner s = {value, 0}; scan_gap(&s); s.position++) {
        if (!octet_in(value.data[s.position], "-;\""))
            g_string_append_c(out, g_ascii_tolower((char)value.data[s.position]));
    }
}

void meaning_of_date(GString *out, elem_octets value)
{
    calendar_time local;
    elem_time unused;

    if (date_read_local(scan_clause(&(scanner){value, 0}, ';'), &local, &unused) == DATE_UNREADABLE)
        meaning_of_text(out, value);
    else
        date_append(out, &local);
}

void meaning_of_number(GString *out, elem_octets value)
{
    int type = information_type_of(value);

    if (type >= 0)
        g_string_append(out, information_types[type]);
    else if (append_dotted_numbers(out, value) == 0)
        meaning_of_keyword(out, value);
}

static void append_set(GString *out, elem_octets list, meaning_reader *read)
{
    GList *items = NULL;

    for (scanner s = {list, 0}; !scan_done(&s);) {
        GString *item = g_string_new(NULL);

        read(item, scan_clause(&s, ','));
        items = g_list_prepend(items, g_string_free(item, FALSE));
    }
    items = g_list_sort(items, (GCompareFunc)g_strcmp0);
    for (const GList *item = items; item != NULL; item = item->next) {
        if (item->next == NULL || strcmp(item->data, item->next->data) != 0)
            g_string_append_c(g_string_append(out, item->data), ',');
    }
    g_list_free_full(items, g_free);
}

void meaning_of_numbers(GString *out, elem_octets value)
{
    append_set(out, value, meaning_of_number);
}

/* X.400 ignores letter case. False, with nothing appended, if the text is no O/R address. */
static bool append_or_address(GString *out, elem_octets text)
{
    GString *line = unfolded(text_trim(text));
    or_address *address = std_or_read(octets_of_buffer(line), NULL, NULL);
    bool sound = address != NULL;

    if (sound) {
        std_or_append(g_string_truncate(line, 0), address, STD_OR_QUOTED);
        append_lower(out, octets_of_buffer(line));
    }
    or_address_free(address);
    buffer_free(line);
    return sound;
}

static void append_domain(GString *out, elem_octets text)
{
    if (!append_or_address(out, text))
        meaning_of_text(out, text);
}

void meaning_of_address(GString *out, elem_octets value)
{
    GString *local = g_string_new(NULL);
    GString *address = address_requoted(value);
    elem_octets local_part = value;
    elem_octets domain = NO_OCTETS;

    address_split(octets_of_buffer(address), &local_part, &domain);
    token_append_unquoted(local, local_part);
    if (local->str[0] != '/' || !append_or_address(out, octets_of_buffer(local)))
        append_octets(out, octets_of_buffer(local));
    append_lower(g_string_append_c(out, '@'), domain);
    buffer_free(address);
    buffer_free(local);
}

/* Comments are for people, and their words are largely the gateway's choice. */
void meaning_of_mailboxes(GString *out, elem_octets value)
{
    list_member member = list_member_new();

    for (size_t offset = 0; list_member_next(value, &offset, &member);) {
        meaning_of_text(out, octets_of_buffer(member.phrase));
        meaning_of_address(g_string_append_c(out, '<'), octets_of_buffer(member.address));
        g_string_append_c(out, '>');
    }
    list_member_clear(&member);
}

void meaning_of_typed(GString *out, elem_octets value)
{
    scanner s = {value, 0};
    elem_octets type = scan_clause(&s, ';');
    elem_octets rest = text_trim(scan_rest(&s));
    size_t end = rest.size;

    append_lower(out, type);
    /* A comment with the directory name may follow the last "/". */
    while (end > 0 && rest.data[end - 1] != '/')
        end--;
    if (!octets_are(type, "x400") || !append_or_address(out, octets_of(rest.data, end)))
        meaning_of_mailboxes(out, rest);
}

void meaning_of_history(GString *out, elem_octets value)
{
    scanner s = {value, 0};

    meaning_of_mailboxes(out, scan_clause(&s, ';'));
    meaning_of_date(out, scan_clause(&s, ';'));
}

static void append_id(GString *out, elem_octets id)
{
    GString *line = unfolded(id);
    GString *local = g_string_new(NULL);
    elem_octets local_part = octets_of_buffer(line);
    elem_octets domain = NO_OCTETS;

    address_split(octets_of_buffer(line), &local_part, &domain);
    token_append_unquoted(local, local_part);

    elem_octets text = octets_of_buffer(local);
    size_t star = octets_are(domain, "MHS") ? octets_find(text, 0, '*') : text.size;

    append_octets(g_string_append_c(out, '<'), octets_of(text.data, MIN(star + 1, text.size)));
    append_domain(out, octets_from(text, star + 1));
    append_lower(g_string_append_c(out, '@'), domain);
    g_string_append_c(out, '>');
    buffer_free(local);
    buffer_free(line);
}

void meaning_of_ids(GString *out, elem_octets value)
{
    for (scanner s = {value, 0}; scan_gap(&s);) {
        if (scan_any(&s, "<"))
            append_id(out, scan_clause(&s, '>'));
        else if (!scan_any(&s, "\","))
            append_octets(out, scan_token(&s, "<\","));
    }
}

void meaning_of_mts_id(GString *out, elem_octets value)
{
    size_t open = octets_find(value, 0, '[');
    size_t semicolon = octets_find(value, open, ';');

    if (semicolon < value.size)
        append_domain(out, octets_at(value, span_between(open + 1, semicolon)));
    meaning_of_text(out, octets_from(value, semicolon < value.size ? semicolon : 0));
}

static void append_mta(GString *out, elem_octets word)
{
    GString *name = hop_mta_name(word);

    append_lower(out, octets_of_buffer(name));
    buffer_free(name);
}

static void append_actions(GString *out, elem_octets list)
{
    append_set(out, list, meaning_of_keyword);
}

void meaning_of_trace(GString *out, elem_octets value)
{
    static meaning_reader *const readers[HOP_DELAY] = {[HOP_MTA] = append_mta,
                                                       [HOP_DOMAIN] = append_domain,
                                                       [HOP_DEFERRED] = meaning_of_date,
                                                       [HOP_CONVERTED] = meaning_of_numbers,
                                                       [HOP_TRIED_DOMAIN] = append_domain,
                                                       [HOP_TRIED_MTA] = append_mta,
                                                       [HOP_ACTIONS] = append_actions,
                                                       [HOP_TIME] = meaning_of_date};
    hop found = hop_split(value);

    for (size_t i = 0; i < HOP_DELAY; i++) {
        g_string_append_c(out, ';');
        if (found.parts[i].size > 0)
            readers[i](out, found.parts[i]);
    }
}

/* Gateways write "Reason 1 (Unable-To-Transfer)" and "Reason Unable-To-Transfer (1)". */
void meaning_of_codes(GString *out, elem_octets value)
{
    scanner s = {value, 0};
    uint32_t number;

    append_lower(out, scan_clause(&s, ';'));
    while (!scan_done(&s)) {
        if (scan_digits(&s, 1, 9, &number))
            text_append_uint(g_string_append_c(out, ' '), number);
        else
            s.position++;
    }
}
