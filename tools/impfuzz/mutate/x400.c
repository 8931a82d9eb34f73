/* Mutators of X.400. Its fields are mapped and have no place, so these go by the BER itself. */
#include "codec/ber.h"
#include "impfuzz/mutate/mutator.h"
#include "lib/capture/feed.h"
#include "x400/p1.h"

enum {
    DEEPEST = 64
};

/* A random member of a value, or of the content that it holds as a string. False if there is none.
 */
static bool pick_member(rng *dice, elem_octets data, const ber_header *parent, ber_header *picked)
{
    elem_octets content = octets_at(data, (span){parent->content, (size_t)parent->length});
    size_t position = parent->content;
    size_t count = 0;
    ber_header member;

    if (!parent->constructed &&
        !(content.size > 0 && (content.data[0] | 1) == (BER_CONTEXT | BER_CONSTRUCTED | 1)))
        return false;
    while (ber_next(data, parent, &position, &member) == BER_OK && !member.indefinite) {
        if (rng_one_in(dice, ++count))
            *picked = member;
        position = (size_t)member.bound;
    }
    return count > 0;
}

static span span_of_value(const ber_header *value)
{
    return span_between(value->offset, (size_t)value->bound);
}

static GString *changed_value(change *c, const ber_header *value)
{
    elem_octets whole = change_octets(c, span_of_value(value));
    GString *with = g_string_new(NULL);
    uint8_t tag = whole.data[0];

    switch (rng_below(c->dice, 5)) {
    case 0:
        break;
    case 1:
        for (size_t n = rng_one_in(c->dice, 2) ? 2 : 300; n > 0 && with->len < FUZZ_MAX_SIZE / 16;
             n--)
            append_octets(with, whole);
        break;
    case 2:
        append_octets(with, whole);
        with->str[0] = (char)(tag ^ (1U << rng_below(c->dice, 4)));
        break;
    default:
        buffer_free(with);
        with = vary_text(c->dice, octets_from(whole, value->content - value->offset),
                         FUZZ_MAX_SIZE / 16);
        ber_enclose(with, 0, tag);
        break;
    }
    return with;
}

static bool change_value(change *c)
{
    elem_octets data = octets_of_buffer(c->data);
    ber_header path[DEEPEST];
    size_t position = 0;
    size_t depth = 0;

    if (!p1_detect(data) || ber_next(data, NULL, &position, path) != BER_OK || path[0].indefinite ||
        path[0].bound > data.size)
        return false;
    while (depth + 1 < DEEPEST && (depth < 2 || !rng_one_in(c->dice, 6)) &&
           pick_member(c->dice, data, &path[depth], &path[depth + 1]))
        depth++;

    GString *with = changed_value(c, &path[depth]);
    size_t offset = path[depth].offset;

    /* Each value around it gets its new length. */
    for (; depth > 0; depth--) {
        const ber_header *outer = &path[depth - 1];
        elem_octets before = octets_at(data, span_between(outer->content, path[depth].offset));

        g_string_prepend_len(with, (const char *)before.data, (gssize)before.size);
        append_octets(
            with, octets_at(data, span_between((size_t)path[depth].bound, (size_t)outer->bound)));
        ber_enclose(with, 0, data.data[outer->offset]);
    }
    change_take(c, span_of_value(path), with);
    c->offset = offset;
    return true;
}

const mutator x400_mutators[] = {
    {"x400-value", LAYER_TEXT, true, change_value,
     "Drops, repeats, retags or changes a value of X.400"},
    {0},
};
