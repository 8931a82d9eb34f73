/*
 * Writing elements with parts of them forced. Each function returns NULL, or what is wrong. The
 * notation and the JSON both come through here.
 */
#ifndef LIB_NOTATION_FORCED_ELEMENT_H
#define LIB_NOTATION_FORCED_ELEMENT_H

#include "element/writer.h"
#include "lib/notation/options.h"

/* An element that is no list. It takes `value` or `data`, by its code. */
const char *forced_element_write(elem_writer *writer, elem_code code, int64_t value,
                                 elem_octets data, const option_set *options);

/* Closes the innermost list, which is a `code` and was opened at `offset` with `options`. */
const char *forced_list_close(elem_writer *writer, elem_code code, size_t offset,
                              const option_set *options, const option_set *end_options);

#endif
