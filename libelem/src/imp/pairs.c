#include "imp/pairs.h"

/* It fills `value` in place: to copy what has just been stored in small pieces is slow. */
static inline void read_value(const imp_bag *bag, size_t offset, imp_value *value)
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

bool imp_next_member(imp_members *members, imp_value *member)
{
    while (members->position < members->end) {
        read_value(members->bag, members->position, member);
        members->position = member->end;
        if (!member->readable || is_member(ELEM_OK, &member->element))
            return true;
    }
    return false;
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
static void next_value(imp_members *members, const imp_value *name, imp_value *value)
{
    if (!imp_next_member(members, value))
        *value = (imp_value){.element.offset = name->end, .end = name->end, .present = true};
}

bool imp_next_pair(imp_members *members, imp_value *name, imp_value *value)
{
    if (!next_name(members, name))
        return false;
    next_value(members, name, value);
    return true;
}

size_t imp_find_pairs(const imp_bag *bag, const imp_value *list, const char *const *names,
                      imp_value *values)
{
    imp_members members = imp_members_of(bag, list);
    imp_value name;
    imp_value value;
    size_t others = 0;

    for (size_t i = 0; names[i] != NULL; i++)
        values[i] = (imp_value){0};
    while (next_name(&members, &name)) {
        int i = text_keyword(value_text(&name), names);

        others += i < 0;
        next_value(&members, &name, i >= 0 && !values[i].present ? &values[i] : &value);
    }
    return others;
}
