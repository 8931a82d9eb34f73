/*
 * The walk down both sides. It enters two lists only if their digests differ, and two that are
 * shared only once. References can lead deeper than any list is nested, so it keeps its own stack.
 */
#include "impdump/diff/bags.h"

#include "base/hash.h"
#include "impdump/diff/encoding.h"

enum {
    NAME_SHOWN = 32,
    /* Without sharing, the walk takes less than a step for each octet. */
    STEPS_PER_OCTET = 2,
    LEAST_STEPS = 1 << 20,
    OCTETS_PER_STEP = 256, /* of two values that are searched for their first difference */
    EFFORT_PER_OCTET = 64,
    LEAST_EFFORT = 1 << 27
};

typedef struct member {
    const node *name; /* NULL unless it is a pair */
    const node *value;
} member;

/* Two lists that the walk is in. */
typedef struct frame {
    couple lists;
    role what;
    bool referenced; /* how they are written is compared where they stand, and not here */
    member *members[SIDES];
    sequence sides[SIDES];
    uint32_t next[SIDES];
    size_t path_length;
    size_t changes_before;
} frame;

typedef struct walk {
    comparison c;
    GArray *frames;
    /* Shared data that has been compared, and that of it which has changed. */
    hash_set compared;
    hash_set changed;
    uint64_t steps;
    uint64_t effort; /* for align_ordered */
    bool by_position;
} walk;

static void take_steps(walk *w, uint64_t steps)
{
    w->steps -= MIN(steps, w->steps);
}

static bool is_paired(const frame *f)
{
    return f->lists.side[0]->code == ELEM_PROPLIST;
}

static elem_octets name_of(const walk *w, size_t side, const member *pair)
{
    const node *name = node_data(pair->name);

    return name->code == ELEM_NAME && !name->unreadable
               ? node_element(name, w->c.files[side].data).data
               : NO_OCTETS;
}

static role role_of(const walk *w, const frame *f, size_t side, uint32_t index)
{
    static const char *const parts[] = {"ID", "CMD", NULL};
    static const char *const keywords[] = {"OPERATION", "TYPE-OF-SERVICE", "ACTION", NULL};
    static const char *const unordered[] = {"SIMULTANEOUS", "INDEPENDENT", NULL};

    if (f->what == ROLE_FILE || f->what == ROLE_BAG)
        return f->what == ROLE_FILE ? ROLE_BAG : ROLE_MESSAGE;
    if (!is_paired(f))
        return f->what == ROLE_PART || f->what == ROLE_KEYWORD || f->what == ROLE_UNORDERED
                   ? f->what
                   : ROLE_DATA;

    elem_octets name = name_of(w, side, &f->members[side][index]);

    if (f->what == ROLE_MESSAGE)
        return text_keyword(name, parts) >= 0 ? ROLE_PART : ROLE_DATA;
    if (f->what != ROLE_PART)
        return text_keyword(name, unordered) >= 0 ? ROLE_UNORDERED : ROLE_DATA;
    if (octets_are(name, "IA"))
        return ROLE_IA;
    return text_keyword(name, keywords) >= 0 ? ROLE_KEYWORD : ROLE_PART;
}

static uint32_t number_of(const walk *w, const frame *f, size_t side, uint32_t index)
{
    return f->what == ROLE_FILE ? bag_file_at(&w->c.files[side], index)->number : index + 1;
}

/* Makes the path that of a member, as diagnostics spell it. */
static void set_path(walk *w, const frame *f, size_t side, uint32_t index)
{
    GString *path = g_string_truncate(w->c.path, f->path_length);
    elem_octets name = is_paired(f) ? name_of(w, side, &f->members[side][index]) : NO_OCTETS;
    uint32_t partner = f->sides[side].items[index].partner;
    uint32_t number = number_of(w, f, side, index);

    g_string_append(path, path->len > 0 ? " / " : "");
    if (name.size > 0) {
        text_abridge(path, name, TEXT_DISPLAY, NAME_SHOWN);
        return;
    }
    if (f->what == ROLE_FILE || f->what == ROLE_BAG)
        g_string_append(path, f->what == ROLE_FILE ? "bag " : "message ");
    text_append_uint(g_string_append(path, is_paired(f) ? "pair " : ""), number);
    if (partner != NO_PARTNER && number_of(w, f, !side, partner) != number)
        g_string_append_printf(path, " (%u in B)", number_of(w, f, !side, partner));
}

static size_t member_features(const void *context, uint32_t index, uint64_t *out, size_t room)
{
    return node_features(((const member *)context)[index].value, out, room);
}

static void list_members(walk *w, frame *f, size_t side)
{
    const bag_file *file = &w->c.files[side];
    uint32_t count = f->lists.side[side]->members >> is_paired(f);
    const node *next = f->lists.side[side] + 1;
    member *members = g_new0(member, count);
    aligned_item *items = g_new(aligned_item, count);

    for (uint32_t i = 0; i < count; i++) {
        if (is_paired(f)) {
            members[i].name = next;
            next = node_after(next);
        }
        members[i].value = f->what == ROLE_FILE ? &bag_file_at(file, i)->top : next;
        if (f->what != ROLE_FILE)
            next = node_after(next);
        items[i] = (aligned_item){
            .digest = is_paired(f)
                          ? node_name_digest(members[i].name, file->data, file->decoder->seed)
                          : members[i].value->meaning,
            .partner = NO_PARTNER,
            .compound = node_is_list(node_data(members[i].value)),
        };
    }
    f->members[side] = members;
    f->sides[side] = f->what == ROLE_FILE ? (sequence){items, count, bag_file_features, file}
                                          : (sequence){items, count, member_features, members};
    take_steps(w, count);
}

static bool keeps_order(const walk *w, const frame *f, bool of_parts)
{
    uint32_t latest = 0;

    for (uint32_t i = 0; i < f->sides[0].count; i++) {
        uint32_t partner = f->sides[0].items[i].partner;

        if (partner == NO_PARTNER ||
            (of_parts && !node_names_a_part(f->members[0][i].name, w->c.files[0].data)))
            continue;
        if (partner < latest)
            return false;
        latest = partner;
    }
    return true;
}

static void match_pairs(walk *w, const frame *f)
{
    align_unordered(f->sides);
    if (f->what == ROLE_DATA && !keeps_order(w, f, true)) {
        g_string_append(w->c.text, "the parts are presented in another order");
        comparison_tell(&w->c, DIFFERENCE_CHANGED, f->lists);
    } else if (!f->referenced && !keeps_order(w, f, false)) {
        g_string_append(w->c.text, "the pairs stand in another order");
        comparison_tell(&w->c, DIFFERENCE_ENCODING, f->lists);
    }
    /* Of the pairs that are left, two with one value are one pair that was renamed. */
    for (size_t side = 0; side < SIDES; side++) {
        for (uint32_t i = 0; i < f->sides[side].count; i++)
            f->sides[side].items[i].digest = f->members[side][i].value->meaning;
    }
    align_unordered(f->sides);
}

static void enter_lists(walk *w, couple lists, role what, bool referenced)
{
    frame f = {.lists = lists,
               .what = what,
               .referenced = referenced,
               .path_length = w->c.path->len,
               .changes_before = w->c.changes + w->c.unknowns};

    if (!referenced)
        encoding_compare_headers(&w->c, lists);
    list_members(w, &f, 0);
    list_members(w, &f, 1);
    if (is_paired(&f))
        match_pairs(w, &f);
    else
        w->by_position |= !align_ordered(f.sides, &w->effort);
    g_array_append_val(w->frames, f);
}

static bool is_shared(couple data)
{
    return data.side[0]->shared || data.side[1]->shared;
}

static uint64_t key_of(const walk *w, couple data, role what)
{
    return hash_number(hash_number(w->c.files[0].decoder->seed, what),
                       (uint64_t)data.side[0]->offset << 32 | data.side[1]->offset);
}

static void drop_frame(gpointer data)
{
    frame *f = data;

    for (size_t side = 0; side < SIDES; side++) {
        g_free(f->members[side]);
        g_free(f->sides[side].items);
    }
}

static void leave_lists(walk *w, const frame *f)
{
    g_string_truncate(w->c.path, f->path_length);
    if (!f->referenced)
        encoding_compare_tails(&w->c, f->lists);
    if (is_shared(f->lists)) {
        hash_set_add(&w->compared, key_of(w, f->lists, f->what));
        if (w->c.changes + w->c.unknowns > f->changes_before)
            hash_set_add(&w->changed, key_of(w, f->lists, f->what));
    }
    g_array_set_size(w->frames, w->frames->len - 1);
}

static void compare_values(walk *w, couple data, role what, bool referenced)
{
    comparison *c = &w->c;
    const node *a = data.side[0];
    const node *b = data.side[1];
    bool readable = !a->unreadable && !b->unreadable;

    if (!node_is_list(a) && !node_is_list(b))
        take_steps(w, MIN(a->end - a->offset, b->end - b->offset) / OCTETS_PER_STEP);
    if (!readable || (a->meaning != b->meaning && !encoding_is_synonym(c, data, what))) {
        comparison_contrast(c, data);
        comparison_tell(c, readable ? DIFFERENCE_CHANGED : DIFFERENCE_UNKNOWN, data);
    } else if (!referenced) {
        encoding_tell_values(c, data);
    }
}

static void compare_elements(walk *w, couple both, role what, bool referenced)
{
    couple data = couple_data(both);
    const node *a = data.side[0];
    const node *b = data.side[1];

    if (!referenced)
        encoding_compare_places(&w->c, both);
    referenced |= a != both.side[0] || b != both.side[1];
    if (a->meaning == b->meaning && (referenced || a->form == b->form))
        return;
    if (!node_is_list(a) || !node_is_list(b) || a->code != b->code) {
        compare_values(w, data, what, referenced);
    } else if (!referenced || !hash_set_has(&w->compared, key_of(w, data, what))) {
        enter_lists(w, data, what, referenced);
    } else if (hash_set_has(&w->changed, key_of(w, data, what))) {
        g_string_append(w->c.text, "shared data, whose differences are told above");
        comparison_tell(&w->c, w->c.changes > 0 ? DIFFERENCE_CHANGED : DIFFERENCE_UNKNOWN, data);
    }
}

static void compare_names(walk *w, couple names, bool referenced)
{
    comparison *c = &w->c;
    couple data = couple_data(names);
    bool readable = !data.side[0]->unreadable && !data.side[1]->unreadable;

    if (!referenced)
        encoding_compare_places(c, names);
    if (data.side[0]->meaning == data.side[1]->meaning)
        return;

    bool same = readable && encoding_is_synonym(c, data, ROLE_KEYWORD);

    if (same && referenced)
        return;
    g_string_append(c->text, "the pair's name is ");
    comparison_contrast(c, data);
    if (same)
        comparison_tell(c, DIFFERENCE_ENCODING, names);
    else
        comparison_tell(c, readable ? DIFFERENCE_CHANGED : DIFFERENCE_UNKNOWN, names);
}

/* A member's value, with all that it holds. */
static const node *open_member(walk *w, const frame *f, size_t side, uint32_t index)
{
    return f->what == ROLE_FILE ? bag_file_open(&w->c.files[side], index)
                                : f->members[side][index].value;
}

/* It may enter two lists, after which `f` is no longer valid. */
static void visit_partners(walk *w, const frame *f, uint32_t index)
{
    const aligned_item *item = &f->sides[0].items[index];
    const member *a = &f->members[0][index];
    const member *b = &f->members[1][item->partner];
    role what = role_of(w, f, 0, index);
    couple values = {{a->value, b->value}};

    set_path(w, f, 0, index);
    if (is_paired(f))
        compare_names(w, (couple){{a->name, b->name}}, f->referenced);
    if (item->moved || a->value->form != b->value->form || a->value->meaning != b->value->meaning)
        values = (couple){{open_member(w, f, 0, index), open_member(w, f, 1, item->partner)}};
    if (item->moved) {
        comparison_describe(&w->c, 0, values.side[0], what);
        comparison_tell(&w->c, DIFFERENCE_MOVED, values);
    }
    compare_elements(w, values, what, f->referenced);
}

/* Where a side's next member begins, or would. */
static size_t next_offset(const frame *f, size_t side)
{
    if (f->next[side] == f->sides[side].count)
        return f->lists.side[side]->tail;

    const member *next = &f->members[side][f->next[side]];

    return (next->name != NULL ? next->name : next->value)->offset;
}

static void visit_single(walk *w, frame *f, size_t side)
{
    uint32_t index = f->next[side];
    const node *value = open_member(w, f, side, index);
    difference_kind kind = side == 0 ? DIFFERENCE_REMOVED : DIFFERENCE_ADDED;

    set_path(w, f, side, index);
    comparison_describe(&w->c, side, value, role_of(w, f, side, index));
    if (f->lists.side[!side]->damaged || (value->unreadable && value->code != ELEM_S_REF)) {
        g_string_append_printf(w->c.text, " in %c, not found in %c", "AB"[side], "AB"[!side]);
        kind = DIFFERENCE_UNKNOWN;
    }
    comparison_tell_at(&w->c, kind, next_offset(f, 0), next_offset(f, 1));
    f->next[side]++;
}

static const aligned_item *next_item(const frame *f, size_t side)
{
    return f->next[side] < f->sides[side].count ? &f->sides[side].items[f->next[side]] : NULL;
}

/* Goes on by one member, in the order of A. What only B has is told where it stands among them. */
static void advance(walk *w, frame *f)
{
    const aligned_item *a = next_item(f, 0);
    const aligned_item *b = next_item(f, 1);

    if (b != NULL && b->partner != NO_PARTNER && (b->moved || b->partner < f->next[0]))
        f->next[1]++;
    else if (a != NULL && a->partner == NO_PARTNER)
        visit_single(w, f, 0);
    else if (b != NULL && b->partner == NO_PARTNER)
        visit_single(w, f, 1);
    else if (a != NULL)
        visit_partners(w, f, f->next[0]++);
    else
        leave_lists(w, f);
}

diff_totals diff_bags(const elem_decoder *decoder, const diff_input inputs[SIDES],
                      const diff_listener *listener)
{
    uint64_t size = (uint64_t)inputs[0].data.size + inputs[1].data.size;
    walk w = {
        .c = {.listener = listener, .path = g_string_new(NULL), .text = g_string_new(NULL)},
        .frames = g_array_new(FALSE, FALSE, sizeof(frame)),
        .steps = LEAST_STEPS + STEPS_PER_OCTET * size,
        .effort = LEAST_EFFORT + EFFORT_PER_OCTET * size,
    };
    bag_file *files = w.c.files;

    g_array_set_clear_func(w.frames, drop_frame);
    for (size_t side = 0; side < SIDES; side++)
        bag_file_read(&files[side], decoder, inputs[side].name, inputs[side].data, listener);
    enter_lists(&w, (couple){{&files[0].top, &files[1].top}}, ROLE_FILE, false);
    while (w.frames->len > 0 && w.steps > 0)
        advance(&w, &g_array_index(w.frames, frame, w.frames->len - 1));

    bool stopped = w.frames->len > 0;
    diff_totals totals = {w.c.changes, w.c.encodings, w.c.unknowns,
                          files[0].faults + files[1].faults + stopped};

    if (w.by_position)
        listener->remark("so much differs that some members were paired by their position; "
                         "there may be a shorter list of differences",
                         listener->context);
    if (stopped)
        listener->remark("the comparison stops here: shared data stands against too many "
                         "different elements to compare it with each",
                         listener->context);
    g_array_unref(w.frames);
    hash_set_clear(&w.compared);
    hash_set_clear(&w.changed);
    bag_file_clear(&files[0]);
    bag_file_clear(&files[1]);
    buffer_free(w.c.path);
    buffer_free(w.c.text);
    return totals;
}
