/*
 * Writing BER with definite lengths. A constructed value is written as its members, and then
 * wrapped from the offset where they began.
 */
#ifndef CODEC_BER_WRITE_H
#define CODEC_BER_WRITE_H

#include "codec/ber_tree.h"

/* The universal types that only X.400 uses. */
enum {
    BER_BOOLEAN = 0x01,
    BER_NULL = 0x05,
    BER_EXTERNAL = 0x08,
    BER_ENUMERATED = 0x0a,
    BER_NUMERIC_STRING = 0x12,
    BER_TELETEX_STRING = 0x14,
    BER_UTC_TIME = 0x17,
    BER_GRAPHIC_STRING = 0x19,
    BER_GENERAL_STRING = 0x1b,
    BER_BMP_STRING = 0x1e
};

void ber_wrap(GString *out, size_t start, int tag);

/* The same, unless nothing was written since `start`. */
void ber_wrap_any(GString *out, size_t start, int tag);

void ber_put(GString *out, int tag, elem_octets content);
void ber_put_number(GString *out, int tag, uint32_t number);

/* A BIT STRING of whole octets, whose bit n is that of value 2 to the n in `bits`. */
void ber_put_bits(GString *out, int tag, uint32_t bits);

/* False, with nothing written, unless `dotted` is an OBJECT IDENTIFIER such as "2.6.1". */
bool ber_put_oid(GString *out, int tag, const char *dotted);

/* Whether a value is that OBJECT IDENTIFIER. */
bool ber_is_oid(ber_value value, const char *dotted);

/* Copies a value that was read, if it is present: as it is, or with another tag below 31. */
void ber_copy(GString *out, ber_value value);
void ber_copy_as(GString *out, ber_value value, int tag);

#endif
