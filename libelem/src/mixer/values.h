/* The kinds of value in RFC 2156's grammar. Real gateways are loose, and so are these. */
#ifndef MIXER_VALUES_H
#define MIXER_VALUES_H

#include "base/scan.h"
#include "mixer/header_rules.h"

value_reader read_text;
value_reader read_quoted_text;
value_reader read_date;
value_reader read_keyword;
value_reader read_boolean;
value_reader read_presence;
value_reader read_number;       /* also a labelled-integer */
value_reader read_content_type; /* a number, or for the second field an object identifier */
value_reader read_extensions;
value_reader read_information_types;
value_reader read_languages;
value_reader read_message_ids;

/* Matches what stands before the next `separator` outside quotes and comments, and that too. */
elem_octets scan_clause(scanner *s, char separator);

/* Appends the numbers of "iso(1) org(3)" or "1.3", with dots between them. Returns their count. */
size_t append_dotted_numbers(GString *out, elem_octets text);

/* The bit of a built-in encoded information type, such as "IA5-Text"; or -1. */
int information_type_of(elem_octets text);

/* The number in "Label (2)", "2 (Label)" or "2"; or -1. */
int64_t labelled_number(elem_octets text);

/* The index of a value's keyword, whatever its blanks, hyphens and comments; or -1. */
int loose_keyword(elem_octets value, const char *const *keywords);

/* The text of a value, for buffer_free. Folds beside a "/" are dropped, and others are a space. */
GString *unfolded(elem_octets value);

#endif
