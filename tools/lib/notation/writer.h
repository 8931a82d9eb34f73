/* Writing the notation: text that builds into the same octets, whatever is wrong with them. */
#ifndef LIB_NOTATION_WRITER_H
#define LIB_NOTATION_WRITER_H

#include "base/octets.h"

/* Prints octets, in the words that suit their kind. A kind that has none is printed raw. */
void notation_print(elem_octets data, elem_kind kind);

/*
 * How many octets at the start of a stream can be printed by themselves, since they end with a
 * whole bag or line. It may be 0.
 */
size_t notation_whole_part(elem_octets start, elem_kind kind);

#endif
