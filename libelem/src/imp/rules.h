/* Checking the pairs of a list against a table of rules, and showing those that pass. */
#ifndef IMP_RULES_H
#define IMP_RULES_H

#include "imp/message.h"

/* Sets of operations. An unknown operation is held only to what all of them require. */
#define OP_SET(op) (1U << (op))
enum {
    IN_NONE = 0,
    IN_ALL = OP_SET(OP_UNKNOWN + 1) - 1,
    IN_REPLIES = OP_SET(OP_ACKNOWLEDGE) | OP_SET(OP_RESPONSE) | OP_SET(OP_CANCELED)
};

typedef struct pair_rule {
    unsigned required; /* the operations that must have it */
    unsigned optional; /* the others that may */
} pair_rule;

/* The message being shown. */
typedef struct imp_view {
    imp_bag *bag;
    elem_decoder *out;
    imp_op op;
} imp_view;

static inline place place_named(const place *parent, const char *name)
{
    return (place){parent, octets_of_string(name), 0};
}

/* Reports the pairs that `list` lacks, and those that it should not have. */
void rules_check_pairs(const imp_view *view, const imp_value *list, const char *const *names,
                       const pair_rule *rules, const imp_value *values, const place *where);

/* Whether `value` can be read as a `code`. Reports a value that is there and has another type. */
bool rules_expect(const imp_view *view, const imp_value *value, elem_code code, const place *where);

/* Shows a value that should be a NAME. */
void rules_show_name(const imp_view *view, const elem_field *field, const imp_value *value,
                     const place *where);

/* Shows the value of an MPM pair, which has been read into `mpm`. */
void rules_show_mpm(const imp_view *view, const elem_field *field, const imp_value *value,
                    const imp_mpm_id *mpm, const place *where);

/* Shows the pairs of `list` that `names` lacks. */
void rules_show_others(const imp_view *view, const imp_value *list, const char *const *names);

#endif
