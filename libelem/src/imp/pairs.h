/* Reading an indexed bag by its structure: the members of a list, and pairs by name. */
#ifndef IMP_PAIRS_H
#define IMP_PAIRS_H

#include "imp/index.h"

/* An element with its members. All zero, it is absent. */
typedef struct imp_value {
    elem_element element;
    size_t end;
    bool present;
    bool readable; /* if not, the element's own diagnostic says why */
    bool damaged;  /* a list that may have lost members */
} imp_value;

static inline span value_span(const imp_value *value)
{
    return span_between(value->element.offset, value->end);
}

/* The octets after the header of an element that is not a list. */
static inline span value_data_span(const imp_value *value)
{
    return span_between(value->element.offset + code_header_size(value->element.code) -
                            code_layouts[value->element.code].value_width,
                        value->end);
}

static inline bool value_is(const imp_value *value, elem_code code)
{
    return value->readable && value->element.code == code;
}

static inline bool value_is_string(const imp_value *value)
{
    return value_is(value, ELEM_NAME) || value_is(value, ELEM_TEXT);
}

static inline bool value_is_number(const imp_value *value)
{
    return value_is(value, ELEM_INTEGER) || value_is(value, ELEM_INDEX);
}

/* The characters of a NAME or TEXT; otherwise none. */
static inline elem_octets value_text(const imp_value *value)
{
    return value_is_string(value) ? value->element.data : octets_of("", 0);
}

/* The element that begins at `offset`. */
imp_value imp_value_at(const imp_bag *bag, size_t offset);

/* If `value` is a reference, the data that it stands for, at no cost to the size limit. */
imp_value imp_resolve(const imp_bag *bag, imp_value value);

/* The same, but the data counts against the size limit, because the caller will read it all. */
imp_value imp_follow(imp_bag *bag, imp_value value);

typedef struct imp_members {
    const imp_bag *bag;
    size_t position;
    size_t end;
} imp_members;

/* The members of `list`. Anything but a list has none. */
imp_members imp_members_of(const imp_bag *bag, const imp_value *list);

/* `value` as the only member of no list. There is none if it is absent or unreadable. */
static inline imp_members imp_members_alone(const imp_bag *bag, const imp_value *value)
{
    return (imp_members){bag, value->element.offset, value->readable ? value->end : 0};
}

bool imp_next_member(imp_members *members, imp_value *member);

/* The next pair. Its name is resolved, and its value is not. */
bool imp_next_pair(imp_members *members, imp_value *name, imp_value *value);

/*
 * Sets values[i] to the value of the first pair called names[i], not yet followed. NULL ends
 * `names`. Returns how many pairs have other names.
 */
size_t imp_find_pairs(const imp_bag *bag, const imp_value *list, const char *const *names,
                      imp_value *values);

#endif
