/* Mutators of RFC 759 data elements. */
#include "element/codes.h"
#include "imp/fields.h"
#include "impfuzz/mutate/mutator.h"
#include "lib/capture/feed.h"

static bool is_scalar(const node *candidate, elem_octets data, const void *unused)
{
    return node_is_element(candidate, data, unused) &&
           !code_is_list(data.data[candidate->at.offset] & CODE_MASK);
}

static bool is_list(const node *candidate, elem_octets data, const void *unused)
{
    (void)unused;
    return candidate->field == &imp_element && candidate->at.length > LIST_COUNT_END + 1 &&
           code_is_list(data.data[candidate->at.offset] & CODE_MASK);
}

static bool is_count(const node *candidate, elem_octets data, const void *unused)
{
    const elem_field *field = candidate->field;

    (void)data;
    (void)unused;
    return field == &imp_element_count || field == &imp_element_bit_count ||
           field == &imp_element_items || field == &imp_element_pairs;
}

static bool is_value(const node *candidate, elem_octets data, const void *unused)
{
    return node_is_number(candidate, data, unused) &&
           (candidate->field == &imp_element_boolean || candidate->field == &imp_element_index ||
            candidate->field == &imp_element_integer);
}

static elem_element element_of(const change *c, const node *target)
{
    elem_element element;

    element_read(octets_of_buffer(c->data), target->at.offset, &element);
    return element;
}

static bool retype(change *c)
{
    static const size_t sizes[] = {0, 1, 2, 3, 8, 9, 200, 1024, 1025};
    const node *target = change_pick(c, node_is_element, NULL);

    if (target == NULL)
        return false;

    elem_element old = element_of(c, target);
    unsigned code = (unsigned)rng_below(c->dice, CODE_COUNT);
    GString *data = buffer_of(old.data);
    GString *with = g_string_new(NULL);

    if (rng_one_in(c->dice, 2)) {
        g_string_truncate(data, 0);
        for (size_t size = RNG_PICK(c->dice, sizes); size > 0; size--)
            append_number(data, rng_next(c->dice), 1);
    }
    append_element(with, code == ELEM_ENDLIST ? ELEM_INTEGER : code, (uint64_t)old.value,
                   octets_of_buffer(data));
    if (code_is_list(code) && code_is_list(old.code))
        append_octets(with,
                      change_octets(c, span_between(old.offset + old.size, span_end(target->at))));
    else if (code_is_list(code))
        append_number(with, ELEM_ENDLIST, 1);
    buffer_free(data);
    return change_take(c, target->at, with);
}

static bool boundary_value(change *c)
{
    const node *target = change_pick(c, is_value, NULL);

    return target != NULL && change_number(c, target->at);
}

static bool has_characters(const node *candidate, elem_octets data, const void *unused)
{
    return is_scalar(candidate, data, unused) &&
           code_layouts[data.data[candidate->at.offset] & CODE_MASK].count_width > 0;
}

static bool vary_string(change *c)
{
    const node *target = change_pick(c, has_characters, NULL);

    if (target == NULL)
        return false;

    elem_element old = element_of(c, target);
    GString *text = vary_text(c->dice, old.data, FUZZ_MAX_SIZE);
    GString *with = append_element(g_string_new(NULL), old.code, 0, octets_of_buffer(text));

    buffer_free(text);
    return change_take(c, target->at, with);
}

static bool wrong_count(change *c)
{
    const node *target = change_pick(c, is_count, NULL);

    return target != NULL && change_number(c, target->at);
}

static bool wrong_code(change *c)
{
    const node *target = change_pick(c, node_has_field, &imp_element_code);

    return target != NULL && change_number(c, target->at);
}

static bool delete_element(change *c)
{
    const node *target = change_pick(c, node_is_element, NULL);

    return target != NULL && change_replace(c, target->at, NO_OCTETS);
}

static bool repeat_element(change *c)
{
    static const size_t counts[] = {1, 1, 1, 2, 17, 255, 256, 510};
    const node *target = change_pick(c, node_is_element, NULL);
    GString *copies = g_string_new(NULL);

    for (size_t n = RNG_PICK(c->dice, counts);
         target != NULL && n > 0 && copies->len < FUZZ_MAX_SIZE / 16; n--)
        append_octets(copies, change_octets(c, target->at));
    return change_take(c, (span){target != NULL ? target->at.offset : 0, 0}, copies) &&
           target != NULL;
}

static bool splice(change *c)
{
    GArray *theirs = layout_read(LAYER_BAGS, c->donor);
    const node *graft = layout_pick(c->dice, theirs, c->donor, node_is_element, NULL);
    const node *target = change_pick(c, node_is_element, NULL);
    bool done = graft != NULL && target != NULL &&
                change_replace(c, target->at, octets_at(c->donor, graft->at));

    g_array_unref(theirs);
    return done;
}

static bool join_streams(change *c)
{
    return change_replace(c, (span){rng_one_in(c->dice, 2) ? 0 : c->data->len, 0}, c->donor);
}

static bool nest(change *c)
{
    static const size_t depths[] = {1, 2, 30, 125, 126, 127, 128, 1000, 20000};
    const node *target = change_pick(c, node_is_element, NULL);
    size_t depth = RNG_PICK(c->dice, depths);

    if (target == NULL)
        return false;

    GString *with = g_string_new(NULL);

    for (size_t i = 0; i < depth; i++)
        append_element(with, ELEM_LIST, 0, NO_OCTETS);
    append_octets(with, change_octets(c, target->at));
    for (size_t i = 0; i < depth; i++)
        append_number(with, ELEM_ENDLIST, 1);
    return change_take(c, target->at, with);
}

static bool toggle_open_ended(change *c)
{
    const node *target = change_pick(c, is_list, NULL);
    uint8_t count[3] = {0};

    if (target == NULL)
        return false;
    count[2] = element_of(c, target).count == 0;
    return change_replace(c, (span){target->at.offset + 1, sizeof count},
                          octets_of(count, sizeof count));
}

static bool insert_filler(change *c)
{
    const node *target = change_pick(c, node_has_field, &imp_element_code);
    unsigned code = rng_one_in(c->dice, 2) ? ELEM_NOP : ELEM_PAD;

    return target != NULL &&
           change_take(c, (span){target->at.offset, 0},
                       append_element(g_string_new(NULL), code, 0, octets_of("\v\t", 2)));
}

/* The counts are mended as if it were not there, so that the ENDLIST is all that is wrong. */
static bool wrong_endlist(change *c)
{
    const node *end = change_pick(c, node_has_field, &imp_element_end);
    const node *member = change_pick(c, node_is_element, NULL);

    if (end == NULL || member == NULL)
        return false;
    if (rng_one_in(c->dice, 2))
        return change_replace(c, end->at, NO_OCTETS);

    size_t offset = member->at.offset;

    change_replace(c, (span){offset, 0}, octets_of("", 1));
    mend_elements(c->data);
    return change_replace(c, (span){offset, 1}, octets_of("\v", 1));
}

static bool truncate_stream(change *c)
{
    size_t at = rng_below(c->dice, c->data->len);

    return change_replace(
        c, rng_one_in(c->dice, 4) ? (span){0, at} : span_between(at, c->data->len), NO_OCTETS);
}

const mutator element_mutators[] = {
    {"elem-type", LAYER_BAGS, true, retype, "Gives an element another type"},
    {"elem-value", LAYER_BAGS, true, boundary_value, "Sets a number to the edge of a range"},
    {"elem-string", LAYER_BAGS, true, vary_string, "Makes a string hostile, empty or very long"},
    {"elem-delete", LAYER_BAGS, true, delete_element, "Takes an element out"},
    {"elem-repeat", LAYER_BAGS, true, repeat_element,
     "Repeats an element, up to the edge of a count"},
    {"elem-splice", LAYER_BAGS, true, splice, "Puts in an element of another input"},
    {"elem-join", LAYER_BAGS, false, join_streams, "Adds the bags of another input"},
    {"elem-nest", LAYER_BAGS, true, nest, "Wraps an element in up to 20,000 lists"},
    {"elem-open-ended", LAYER_BAGS, true, toggle_open_ended, "Makes a list open-ended, or counted"},
    {"elem-filler", LAYER_BAGS, true, insert_filler, "Puts in a NOP or a PAD"},
    {"elem-count", LAYER_BAGS, false, wrong_count, "Leaves one count wrong"},
    {"elem-code", LAYER_BAGS, false, wrong_code, "Leaves one code wrong"},
    {"elem-endlist", LAYER_BAGS, false, wrong_endlist, "Leaves one ENDLIST out, or adds one"},
    {"elem-truncate", LAYER_BAGS, false, truncate_stream, "Cuts off the end, or the start"},
    {0},
};
