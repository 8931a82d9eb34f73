/* CompressedData (RFC 8494 section 3.2), in BER with explicit or implicit tags. */
#ifndef MULE_CDT_H
#define MULE_CDT_H

#include "codec/inflate.h"
#include "report/report.h"

enum {
    ALGORITHM_ZLIB = 0,
    CONTENT_P1 = 2,
    CONTENT_MULE = 25
};

/* id-alg-zlibCompress, 1.2.840.113549.1.9.16.3.8 (RFC 3274). */
extern const uint8_t zlib_oid[11];

/* A CHOICE of [0] a short form and [1] an OBJECT IDENTIFIER. */
typedef struct cdt_choice {
    span at; /* of the value; its length is 0 until it is read */
    bool is_oid;
    bool is_explicit;
    span stray_end; /* end-of-contents octets after a definite length: see ber_scan */
    int64_t number;
} cdt_choice;

typedef struct cdt {
    elem_octets data;
    cdt_choice algorithm;
    cdt_choice content_type;
    span content;      /* from the first compressed octet to the last */
    size_t compressed; /* without the headers of a constructed string */
    size_t end;
    const char *fault; /* what was expected at `end`, or NULL */
    bool short_data;   /* the data ended there */
    bool too_deep;
    bool opened;  /* `payload` is set */
    bool is_bare; /* there is no CompressedData, and the payload is the data itself */
    inflated payload;
} cdt;

/* Reads `data`, which must outlive the result, and inflates as much as it can. */
void cdt_open(cdt *self, const elem_decoder *decoder, elem_octets data);

/* For content that came without CompressedData. Its type is -1 if that is not known. */
void cdt_open_bare(cdt *self, elem_octets data, int64_t content_type);
void cdt_clear(cdt *self);

/* Only the payload, under one more limit. It reads just the decoder's limits, so any thread may. */
inflated cdt_inflate(const elem_decoder *decoder, elem_octets data, size_t limit);

bool cdt_uses_zlib(const cdt *self);

/* Whether the content type was read, and is this one. */
bool cdt_holds(const cdt *self, int64_t content_type);

/* As much of the payload as could be inflated. */
static inline elem_octets cdt_payload(const cdt *self)
{
    return self->payload.size > 0 ? octets_of(self->payload.data, self->payload.size) : NO_OCTETS;
}

/* Whether the payload is all there, with the right checksum. */
static inline bool cdt_is_whole(const cdt *self)
{
    return self->opened && self->payload.status == INFLATE_OK;
}

/* Whether data begins as CompressedData does. */
bool cdt_detect(elem_octets data);

/* The same, but it allows for one damaged tag, and for data that ends too early to tell. */
bool cdt_resembles(elem_octets data);

#endif
