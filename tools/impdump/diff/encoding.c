#include "impdump/diff/encoding.h"

#include "element/value.h"
#include "imp/mpm.h"

enum {
    FILLERS_SHOWN = 3
};

static void describe_fillers(GString *out, elem_octets run)
{
    elem_element filler;
    size_t offset = 0;

    for (size_t i = 0; i < FILLERS_SHOWN && offset < run.size; i++, offset += filler.size) {
        if (element_read(run, offset, &filler) != ELEM_OK || !code_is_filler(filler.code))
            break;
        value_append_typed(g_string_append(out, i > 0 ? " + " : ""), &filler);
    }
    if (offset < run.size)
        text_append_count(g_string_append(out, offset > 0 ? " + " : ""), run.size - offset,
                          "octet");
    g_string_append(out, run.size == 0 ? "nothing" : "");
}

static void compare_fillers(comparison *c, const char *where, span at_a, span at_b)
{
    elem_octets a = octets_at(c->files[0].data, at_a);
    elem_octets b = octets_at(c->files[1].data, at_b);

    if (octets_equal(a, b))
        return;

    GString *words[] = {g_string_new(NULL), g_string_new(NULL)};

    describe_fillers(words[0], a);
    describe_fillers(words[1], b);
    if (g_string_equal(words[0], words[1]))
        g_string_printf(c->text, "%s, %s with other content", where, words[0]->str);
    else
        g_string_printf(c->text, "%s, %s in A, %s in B", where, words[0]->str, words[1]->str);
    comparison_tell_at(c, DIFFERENCE_ENCODING, at_a.offset, at_b.offset);
    buffer_free(words[0]);
    buffer_free(words[1]);
}

static void describe_sharing(comparison *c, couple both, size_t side)
{
    const node *element = both.side[side];

    if (element->back == 0)
        g_string_append(c->text, "written out");
    else
        g_string_append_printf(c->text, "shared from offset %u by S-REF %u",
                               node_data(element)->offset,
                               (unsigned)couple_element(c, both, side).value);
    g_string_append(c->text, side == 0 ? " in A, " : " in B");
}

void encoding_compare_places(comparison *c, couple both)
{
    const node *a = both.side[0];
    const node *b = both.side[1];

    if (a->unreadable || b->unreadable)
        return;
    compare_fillers(c, "before it", span_between(a->lead, a->offset),
                    span_between(b->lead, b->offset));
    if ((a->back > 0 || b->back > 0) && a->form != b->form) {
        describe_sharing(c, both, 0);
        describe_sharing(c, both, 1);
        comparison_tell(c, DIFFERENCE_ENCODING, both);
    }
}

/* Tells of a trait that just one side has. */
static bool compare_trait(comparison *c, couple both, bool in_a, bool in_b, const char *with,
                          const char *without)
{
    if (in_a == in_b)
        return false;
    g_string_printf(c->text, "%s in A, %s in B", in_a ? with : without, in_b ? with : without);
    comparison_tell(c, DIFFERENCE_ENCODING, both);
    return true;
}

/* What an item or pair count has beyond the members. */
static int64_t surplus(const node *list, const elem_element *header)
{
    return header->value - (list->members >> (list->code == ELEM_PROPLIST));
}

void encoding_compare_headers(comparison *c, couple lists)
{
    const node *a = lists.side[0];
    const node *b = lists.side[1];

    compare_trait(c, lists, a->implied, b->implied, "a message by itself", "a bag");
    if (a->implied || b->implied)
        return;

    elem_element headers[] = {couple_element(c, lists, 0), couple_element(c, lists, 1)};

    compare_trait(c, lists, headers[0].count == 0, headers[1].count == 0, "open-ended", "counted");
    if (a->damaged || b->damaged)
        return;
    if (headers[0].count != 0 && headers[1].count != 0 &&
        surplus(a, &headers[0]) != surplus(b, &headers[1])) {
        g_string_printf(c->text, "the count of members is %u in A, %u in B",
                        (unsigned)headers[0].value, (unsigned)headers[1].value);
        comparison_tell(c, DIFFERENCE_ENCODING, lists);
    }
    /* High bits that follow from other sharing are told with that. */
    if (((headers[0].high_bits ^ headers[1].high_bits) & ~(a->holds ^ b->holds)) != 0) {
        g_string_printf(c->text, "the code with its high bits is 0x%02x in A, 0x%02x in B",
                        headers[0].high_bits | a->code, headers[1].high_bits | b->code);
        comparison_tell(c, DIFFERENCE_ENCODING, lists);
    }
}

static span tail_of(const node *list)
{
    return span_between(list->tail, MAX(list->tail, list->end - !list->implied));
}

void encoding_compare_tails(comparison *c, couple lists)
{
    if (!lists.side[0]->damaged && !lists.side[1]->damaged)
        compare_fillers(c, "at its end", tail_of(lists.side[0]), tail_of(lists.side[1]));
}

void encoding_tell_values(comparison *c, couple values)
{
    elem_element a = couple_element(c, values, 0);
    elem_element b = couple_element(c, values, 1);

    if (a.code == ELEM_EPI && a.count != b.count) {
        text_append_count(g_string_append(c->text, "the same EPI has "), a.count, "octet");
        g_string_append_printf(c->text, " in A, %u in B", b.count);
    } else if (a.code == ELEM_BITSTR && a.high_bits == b.high_bits) {
        g_string_append(c->text, "the same bits have other padding");
    } else {
        comparison_contrast(c, values);
    }
    comparison_tell(c, DIFFERENCE_ENCODING, values);
}

static bool read_address(const elem_element *value, uint8_t address[IA_OCTETS])
{
    char text[sizeof "255,255,255,255"];
    uint32_t host = (uint32_t)value->value;

    if (value->code != ELEM_INTEGER)
        return value->code == ELEM_NAME && imp_parse_ia(value->data, address);
    g_snprintf(text, sizeof text, "%u,%u,%u,%u", host >> 24, host >> 16 & 0xff, host >> 8 & 0xff,
               host & 0xff);
    return imp_parse_ia(octets_of_string(text), address);
}

bool encoding_is_synonym(const comparison *c, couple values, role what)
{
    elem_element a = couple_element(c, values, 0);
    elem_element b = couple_element(c, values, 1);
    uint8_t addresses[SIDES][IA_OCTETS];

    if (what == ROLE_IA)
        return read_address(&a, addresses[0]) && read_address(&b, addresses[1]) &&
               memcmp(addresses[0], addresses[1], IA_OCTETS) == 0;
    if (what != ROLE_KEYWORD || a.code != ELEM_NAME || b.code != ELEM_NAME)
        return false;

    uint64_t seed = c->files[0].decoder->seed;

    return node_name_digest(values.side[0], c->files[0].data, seed) ==
           node_name_digest(values.side[1], c->files[1].data, seed);
}
