/* The elements of a bag as JSON, in a form that gives the same octets back. */
#ifndef IMPDUMP_PRINT_JSON_ELEMENTS_H
#define IMPDUMP_PRINT_JSON_ELEMENTS_H

#include "base/octets.h"

/* Appends an array to standard output's buffer. */
void json_print_elements(elem_octets data, uint32_t max_depth);

#endif
