/* -T notation: text that impgen builds into the same octets, whatever is wrong with them. */
#ifndef IMPDUMP_NOTATION_H
#define IMPDUMP_NOTATION_H

#include "base/octets.h"

/* Prints octets, in the words that suit their kind. A kind that has none is printed raw. */
void notation_print(elem_octets data, elem_kind kind);

#endif
