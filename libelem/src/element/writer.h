/* The parts of the writer that are not public. */
#ifndef ELEMENT_WRITER_H
#define ELEMENT_WRITER_H

#include "element/codes.h"

/* Copies an element that is neither a list nor an ENDLIST. */
void writer_copy(elem_writer *writer, const elem_element *element);

/* Frees a writer, and returns what it wrote. */
GBytes *writer_finish(elem_writer *writer);

#endif
