#include "imp/pairs.h"

/* It fills `value` in place: to copy what has just been stored in small pieces is slow. */
__attribute__((always_inline)) static inline void read_value(const imp_bag *bag, size_t offset,
                                                             imp_value *value)
{
    const imp_extent *extent = imp_may_have_extent(bag, offset) ? imp_extent_at(bag, offset) : NULL;
    bool sound = element_read(bag->data, offset, &value->element) == ELEM_OK;

    value->present = true;
    value->damaged = extent != NULL && extent->damaged;
    value->readable = sound && (extent == NULL || extent->entered);
    if (extent != NULL)
        value->end = extent->end;
    else
        value->end = sound ? element_counted_end(&value->element) : bag->data.size;
}

imp_value imp_value_at(const imp_bag *bag, size_t offset)
{
    imp_value value;

    read_value(bag, offset, &value);
    return value;
}

imp_value imp_resolve(const imp_bag *bag, imp_value value)
{
    if (!value_is(&value, ELEM_S_REF))
        return value;

    uint32_t target = imp_ref_target(bag, imp_ref_at(bag, value.element.offset));

    value.readable = false;
    return target != NO_INDEX ? imp_value_at(bag, target) : value;
}

imp_value imp_follow(imp_bag *bag, imp_value value)
{
    if (!value_is(&value, ELEM_S_REF))
        return value;

    imp_value data = imp_resolve(bag, value);
    size_t size = value_span(&data).length;

    if (size > bag->follow_room) {
        bag->followed_too_far = true;
        value.readable = false;
        return value;
    }
    bag->follow_room -= size;
    return data;
}

imp_members imp_members_of(const imp_bag *bag, const imp_value *list)
{
    if (!list->readable || !code_is_list(list->element.code))
        return (imp_members){bag, 0, 0};
    return (imp_members){bag, list->element.offset + list->element.size, list->end};
}

static inline bool next_member(imp_members *members, imp_value *member)
{
    while (members->position < members->end) {
        read_value(members->bag, members->position, member);
        members->position = member->end;
        if (!member->readable || is_member(ELEM_OK, &member->element))
            return true;
    }
    return false;
}

bool imp_next_member(imp_members *members, imp_value *member)
{
    return next_member(members, member);
}

static bool next_name(imp_members *members, imp_value *name)
{
    if (!imp_next_member(members, name))
        return false;
    if (value_is(name, ELEM_S_REF))
        *name = imp_resolve(members->bag, *name);
    return true;
}

/* The element checks report a name without a value. */
static inline void next_value(imp_members *members, imp_value *value)
{
    size_t after_name = members->position;

    if (!next_member(members, value))
        *value = (imp_value){.element.offset = after_name, .end = after_name, .present = true};
}

bool imp_next_pair(imp_members *members, imp_value *name, imp_value *value)
{
    if (!next_name(members, name))
        return false;
    next_value(members, value);
    return true;
}

/* Nearly every name is a plain NAME, and this spares making a value of it. */
static inline bool next_name_text(imp_members *members, elem_octets *text)
{
    const imp_bag *bag = members->bag;
    size_t offset = members->position;
    const uint8_t *p = bag->data.data + offset;
    imp_value name;

    if (offset + 2 <= members->end && p[0] == ELEM_NAME && offset + 2 + p[1] <= members->end &&
        !imp_may_have_extent(bag, offset)) {
        *text = octets_of(p + 2, p[1]);
        members->position += 2 + text->size;
        return true;
    }
    if ((offset + 1 == members->end && p[0] == ELEM_ENDLIST && !imp_may_have_extent(bag, offset)) ||
        !next_name(members, &name))
        return false;
    *text = value_text(&name);
    return true;
}

size_t imp_find_pairs(const imp_bag *bag, const imp_value *list, const char *const *names,
                      imp_value *values)
{
    imp_members members = imp_members_of(bag, list);
    elem_octets name;
    imp_value value;
    size_t others = 0;

    for (size_t i = 0; names[i] != NULL; i++)
        values[i] = (imp_value){0};
    while (next_name_text(&members, &name)) {
        int i = text_keyword(name, names);

        others += i < 0;
        next_value(&members, i >= 0 && !values[i].present ? &values[i] : &value);
    }
    return others;
}
