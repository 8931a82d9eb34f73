#include "mail/address.h"

#include "mail/encoded_word.h"
#include "mail/token.h"

#define MARKS ",;:<>"

/* What has been found in one entry of a list, or between one pair of angle brackets. */
typedef struct entry {
    span words;      /* from the first to the last */
    span picked;     /* the first word that is an address by itself */
    span comment;    /* the first, without its parentheses */
    size_t at_signs; /* outside quotes */
    bool is_broken;  /* two words meet without a dot or "@", so they are not one address */
} entry;

typedef struct word {
    span at;
    size_t at_signs;
    bool is_unclosed;
} word;

/* Matches up to the next blank, comment or mark. A quoted name may touch an address. */
static word scan_word(scanner *s)
{
    const uint8_t *text = s->text.data;
    word found = {.at.offset = s->position};

    for (bool ended = false;
         !ended && !scan_done(s) && !octet_in(text[s->position], BLANKS MARKS "(");) {
        uint8_t c = text[s->position];
        size_t end = c == '"' || c == '[' ? token_enclosed_end(s->text, s->position)
                                          : s->position + MAX(encoded_word_size(scan_rest(s)), 1);

        found.at_signs += c == '@';
        found.is_unclosed |= c == '"' && (end == s->position + 1 || text[end - 1] != '"');
        ended = c == '"' && end < s->text.size && !octet_in(text[end], ".@");
        s->position = end;
    }
    found.at.length = s->position - found.at.offset;
    return found;
}

static bool is_address(elem_octets text, word found)
{
    return found.at_signs > 0 && !found.is_unclosed && text.data[found.at.offset] != '@' &&
           text.data[span_end(found.at) - 1] != '@';
}

static void add_word(entry *self, elem_octets text, word next)
{
    bool is_first = self->words.length == 0;

    /* Section 4.4 allows blanks and comments around the dots and the "@". */
    if (!is_first)
        self->is_broken |= (!octet_in(text.data[span_end(self->words) - 1], ".@") &&
                            !octet_in(text.data[next.at.offset], ".@")) ||
                           (self->at_signs > 0 && next.at_signs > 0) ||
                           (self->picked.length > 0 && text.data[next.at.offset] != '.');
    self->is_broken |= next.is_unclosed;
    self->at_signs += next.at_signs;
    self->words = span_between(is_first ? next.at.offset : self->words.offset, span_end(next.at));
    if (self->picked.length == 0 && is_address(text, next))
        self->picked = next.at;
}

static void note_comment(entry *self, scanner *s)
{
    size_t end = token_enclosed_end(s->text, s->position);

    if (self->comment.length == 0)
        self->comment = span_between(s->position + 1, end - (s->text.data[end - 1] == ')'));
    s->position = end;
}

/* Reads words up to a mark, which it returns and leaves; or up to a second address, for a ",". */
static char scan_words(scanner *s, entry *self)
{
    while (!scan_done(s) && !octet_in(s->text.data[s->position], MARKS)) {
        if (s->text.data[s->position] == '(') {
            note_comment(self, s);
        } else if (!scan_any(s, BLANKS)) {
            word next = scan_word(s);

            if (self->picked.length > 0 && is_address(s->text, next)) {
                s->position = next.at.offset;
                return ',';
            }
            add_word(self, s->text, next);
        }
    }
    return (char)(scan_done(s) ? 0 : s->text.data[s->position]);
}

/* Reads from a "<" on. What stands before a colon is a route. */
static entry scan_angles(scanner *s)
{
    entry inside = {0};

    scan_any(s, "<");
    for (char mark; (mark = scan_words(s, &inside)) != '\0' && !scan_any(s, ">");) {
        bool is_route = inside.words.length > 0 && s->text.data[inside.words.offset] == '@';

        if (mark != ':' && mark != '<' && !is_route && inside.at_signs > 0)
            break; /* the ">" is missing */
        inside.is_broken = true;
        inside.picked = NOWHERE;
        if (scan_any(s, MARKS) == ':' || mark == '<')
            inside = (entry){0};
    }
    return inside;
}

static address_form join_words(GString *address, elem_octets list, const entry *found)
{
    scanner s = {octets_at(list, found->words), 0};

    if (found->is_broken) {
        append_octets(address, s.text);
        return ADDRESS_WORDS;
    }
    while (scan_gap(&s) && !scan_any(&s, MARKS))
        append_octets(address, octets_at(s.text, scan_word(&s).at));
    if (address->len == 0)
        return ADDRESS_NULL;
    return found->at_signs > 0 && address->str[address->len - 1] != '@' ? ADDRESS_SOUND
                                                                        : ADDRESS_NO_DOMAIN;
}

/* For words that are not one address: "Bob Hill bob@example", or "Bob Hill (bob@example)". */
static address_form pick_address(GString *address, elem_octets list, const entry *found,
                                 elem_octets *name)
{
    scanner comment = {text_trim(octets_at(list, found->comment)), 0};
    elem_octets words = octets_at(list, found->words);

    /* An O/R address that has blanks and lacks its quotes would lose its beginning. */
    if (found->picked.length > 0 && !octets_begin(words, "/")) {
        append_octets(address, octets_at(list, found->picked));
        if (found->picked.offset > found->words.offset)
            *name = octets_at(list, span_between(found->words.offset, found->picked.offset));
        return ADDRESS_MISPLACED;
    }
    if (found->at_signs > 0 || !is_address(comment.text, scan_word(&comment)) ||
        !scan_done(&comment))
        return join_words(address, list, found);
    append_octets(address, comment.text);
    *name = words;
    return ADDRESS_MISPLACED;
}

/* What follows the brackets is a comment or a mistake, unless another address begins there. */
static void scan_after_angles(scanner *s, entry *outside)
{
    scanner ahead = *s;
    entry after = {0};

    while (scan_any(&ahead, ">"))
        continue;
    if (scan_words(&ahead, &after) != '<' && after.picked.length == 0)
        *s = ahead;
    if (outside->comment.length == 0)
        outside->comment = after.comment;
}

static address_form read_entry(scanner *s, GString *address, elem_octets *name)
{
    entry outside = {0};
    char mark;

    g_string_truncate(address, 0);
    /* What stands before a colon is the name of a group. */
    while ((mark = scan_words(s, &outside)) != '<' &&
           (mark == ':' || (mark != '\0' && outside.words.length == 0))) {
        scan_any(s, MARKS);
        outside = (entry){0};
    }
    *name = octets_at(s->text, outside.comment);
    if (mark != '<' && outside.words.length == 0)
        return ADDRESS_END;
    if (mark != '<')
        return outside.is_broken ? pick_address(address, s->text, &outside, name)
                                 : join_words(address, s->text, &outside);

    size_t bracket = s->position;
    entry inside = scan_angles(s);

    scan_after_angles(s, &outside);
    *name =
        octets_at(s->text, outside.words.length > 0 ? span_between(outside.words.offset, bracket)
                                                    : outside.comment);
    return join_words(address, s->text, &inside);
}

address_form address_read(elem_octets list, size_t *offset, GString *address)
{
    scanner s = {list, *offset};
    elem_octets name;
    address_form form = read_entry(&s, address, &name);

    *offset = s.position;
    return form;
}

bool address_next(elem_octets list, size_t *offset, GString *address)
{
    address_form form;

    do
        form = address_read(list, offset, address);
    while (form == ADDRESS_NULL || form == ADDRESS_WORDS);
    return form != ADDRESS_END;
}

/* The name reaches back over a comma that should have been in quotes: "Hill, Bob <bob@example>". */
elem_octets address_full_name(elem_octets list)
{
    GString *address = g_string_new(NULL);
    scanner s = {list, 0};
    elem_octets name = NO_OCTETS;
    address_form first = read_entry(&s, address, &name);
    elem_octets later = NO_OCTETS;

    if ((first == ADDRESS_WORDS || first == ADDRESS_NO_DOMAIN) &&
        read_entry(&s, address, &later) == ADDRESS_SOUND && later.size > 0 &&
        octets_begin(octets_from(list, span_end(span_of(list, later))), "<"))
        name = octets_of(list.data, span_end(span_of(list, later)));
    buffer_free(address);
    return text_trim(name);
}
