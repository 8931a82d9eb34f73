/* The fields of one element, and the faults that it has by itself. */
#ifndef IMP_ELEMENT_SHOW_H
#define IMP_ELEMENT_SHOW_H

#include "imp/index.h"

/* Opens the element's group, of `field`. `pair` is the name of the pair whose value it is, or NULL.
 */
void element_show_open(const imp_bag *bag, const elem_field *field, elem_status status,
                       const elem_element *element, const elem_octets *pair);

/* Reports what the status and the element's value have wrong. */
void element_show_faults(const imp_bag *bag, elem_status status, const elem_element *element,
                         const place *where);

/* Checks a list, which `end` has ended, against its counts. */
void element_check_list(const imp_bag *bag, elem_status status, const elem_element *end,
                        const place *where);

/* If not, element_show_open would report nothing. */
bool element_fields_are_wanted(const elem_decoder *out);

#endif
