/* Showing and checking structure sharing (RFC 759 section 3.7). */
#ifndef IMP_SHARING_SHOW_H
#define IMP_SHARING_SHOW_H

#include "imp/index.h"

/* The sharing inside one list, gathered as its members go by. */
typedef struct share_scope {
    uint8_t held;       /* the high bits that anything inside justifies */
    uint8_t needed;     /* those that closed substructures do not excuse */
    size_t lowest_tag;  /* that a reference inside points to */
    size_t highest_ref; /* to a tag inside */
} share_scope;

#define EMPTY_SCOPE ((share_scope){0, 0, SIZE_MAX, 0})

void sharing_show_tag(const imp_bag *bag, const elem_element *element, const place *where,
                      share_scope *scope);
void sharing_show_ref(const imp_bag *bag, const elem_element *element, const place *where,
                      share_scope *scope);

/* Checks the high bits of the list at `list`, and adds its scope to the one around it. */
void sharing_end_list(const imp_bag *bag, span list, const place *where, const share_scope *inner,
                      share_scope *outer);

/* Shows what sharing saved in the bag. */
void sharing_show_saving(const imp_bag *bag);

#endif
