/* The ways in which two bags can write the same thing. Each function tells what it finds. */
#ifndef IMPDUMP_DIFF_ENCODING_H
#define IMPDUMP_DIFF_ENCODING_H

#include "impdump/diff/comparison.h"

/* The padding and tags before two elements, and whether each is a reference. */
void encoding_compare_places(comparison *c, couple both);

/* The headers of two lists of one type; and the padding after their last members. */
void encoding_compare_headers(comparison *c, couple lists);
void encoding_compare_tails(comparison *c, couple lists);

/* Two values with one meaning and other octets. */
void encoding_tell_values(comparison *c, couple values);

/* Whether two unequal values say the same in this role, as "deliver" and "DELIVER" do. */
bool encoding_is_synonym(const comparison *c, couple values, role what);

#endif
