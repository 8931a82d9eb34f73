/* Mutators of structure sharing. */
#include "element/codes.h"
#include "imp/fields.h"
#include "impfuzz/mutate/mutator.h"

static GString *append_share(GString *out, unsigned code, uint64_t number)
{
    return append_element(out, code, number, NO_OCTETS);
}

/* Mostly a new number, and sometimes one that the input may have. */
static uint64_t some_tag(const change *c)
{
    static const uint64_t numbers[] = {0, 1, 300, 300, 300, 4096, 65535};

    return RNG_PICK(c->dice, numbers);
}

static bool retarget(change *c)
{
    const node *ref = change_pick(c, node_has_field, &imp_share_ref);
    const node *tag = change_pick(c, node_has_field, &imp_share_tag);

    if (ref == NULL)
        return false;
    return tag != NULL && rng_one_in(c->dice, 2)
               ? change_replace(c, ref->at, change_octets(c, tag->at))
               : change_number(c, ref->at);
}

/* Tags one element and makes another a reference to it. If `loop`, the one is around the other. */
static bool link_elements(change *c, bool loop)
{
    const node *referrer = change_pick(c, node_is_element, NULL);
    const node *tagged = change_pick(c, node_is_element, NULL);
    uint64_t number = some_tag(c);

    if (referrer == NULL)
        return false;
    for (const node *outer = referrer;
         loop && outer->parent >= 0 && (outer == referrer || rng_one_in(c->dice, 2));)
        tagged = outer = &g_array_index(c->nodes, node, outer->parent);
    if (tagged->at.offset >= referrer->at.offset && tagged->at.offset < span_end(referrer->at))
        return false;

    /* The later place first, so that the earlier one stays where it is. */
    if (tagged->at.offset > referrer->at.offset)
        change_take(c, (span){tagged->at.offset, 0},
                    append_share(g_string_new(NULL), ELEM_S_TAG, number));
    change_take(c, referrer->at, append_share(g_string_new(NULL), ELEM_S_REF, number));
    if (tagged->at.offset < referrer->at.offset)
        change_take(c, (span){tagged->at.offset, 0},
                    append_share(g_string_new(NULL), ELEM_S_TAG, number));
    return true;
}

static bool add_link(change *c)
{
    return link_elements(c, false);
}

static bool add_loop(change *c)
{
    return link_elements(c, true);
}

static bool add_doubling(change *c)
{
    static const unsigned counts[] = {2, 8, 25, 40, 64, 130};
    const node *target = change_pick(c, node_is_element, NULL);

    if (target == NULL)
        return false;

    GString *with = append_share(append_share(g_string_new(NULL), ELEM_LIST, 0), ELEM_S_TAG, 1000);
    size_t width = rng_one_in(c->dice, 4) ? 1 : 2;

    append_octets(with, change_octets(c, target->at));
    for (unsigned i = 0, count = RNG_PICK(c->dice, counts); i < count; i++) {
        append_share(append_share(with, ELEM_S_TAG, 1001 + i), ELEM_LIST, 0);
        for (size_t n = 0; n < width; n++)
            append_share(with, ELEM_S_REF, 1000 + i);
        append_share(with, ELEM_ENDLIST, 0);
    }
    return change_take(c, target->at, append_share(with, ELEM_ENDLIST, 0));
}

/* Where there is no tag to move, it adds one. */
static bool move_tag(change *c)
{
    const node *tag = change_pick(c, node_has_field, &imp_share_tag);
    const node *before = change_pick(c, node_has_field, &imp_element_code);

    if (before == NULL)
        return false;

    uint64_t number = tag != NULL ? get_u16(change_octets(c, tag->at).data) : some_tag(c);
    size_t to = before->at.offset;

    if (tag != NULL) {
        change_replace(c, (span){tag->at.offset - 1, 3}, NO_OCTETS);
        to -= to >= span_end(tag->at) ? 3 : 0;
    }
    return change_take(c, (span){to, 0}, append_share(g_string_new(NULL), ELEM_S_TAG, number));
}

static bool flip_bits(change *c)
{
    const node *list = change_pick(c, node_has_field, &imp_element_holds_ref);

    if (list == NULL)
        return false;

    uint8_t code = (uint8_t)(change_octets(c, list->at).data[0] ^ (1 + rng_below(c->dice, 3)) << 6);

    return change_replace(c, list->at, octets_of(&code, 1));
}

const mutator sharing_mutators[] = {
    {"share-link", LAYER_BAGS, true, add_link, "Makes any element a reference to any other"},
    {"share-loop", LAYER_BAGS, true, add_loop, "Makes an element a reference to a list around it"},
    {"share-retarget", LAYER_BAGS, true, retarget, "Points a reference at another tag, or at none"},
    {"share-doubling", LAYER_BAGS, true, add_doubling, "Doubles an element up to 130 times over"},
    {"share-move-tag", LAYER_BAGS, true, move_tag, "Moves a tag, or adds one"},
    {"share-bits", LAYER_BAGS, false, flip_bits, "Leaves one list's high bits wrong"},
    {0},
};
