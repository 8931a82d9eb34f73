/* The parts of the writer that are not public. */
#ifndef ELEMENT_WRITER_H
#define ELEMENT_WRITER_H

#include "element/codes.h"

/* Copies an element. A list's header opens a list, whose counts are worked out anew. */
void writer_copy(elem_writer *writer, const elem_element *element);

/* The same for each of a run of sound elements. */
void writer_copy_all(elem_writer *writer, elem_octets elements);

/* The octets so far, for a caller that spells faults by changing or adding to them. */
GString *writer_buffer(elem_writer *writer);

/* Frees a writer, and returns what it wrote. */
GBytes *writer_finish(elem_writer *writer);

#endif
