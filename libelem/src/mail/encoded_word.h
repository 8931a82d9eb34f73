/* Encoded words (RFC 2047): =?charset?encoding?text?= in a header. */
#ifndef MAIL_ENCODED_WORD_H
#define MAIL_ENCODED_WORD_H

#include "base/text.h"

/* The size of the encoded word that `text` begins with, or 0. */
size_t encoded_word_size(elem_octets text);

/* Appends text without its line ends. */
void append_unfolded(GString *out, elem_octets text);

/* The same with its words in UTF-8. One that cannot be decoded stays as it was sent. */
void encoded_words_decode(GString *out, elem_octets text);

#endif
