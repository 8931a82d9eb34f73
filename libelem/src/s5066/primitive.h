/*
 * The subnetwork interface of STANAG 5066 (SIS), by which a station hands PDUs to its HF radio
 * node. docs/radio.md says which of its facts are unconfirmed.
 */
#ifndef S5066_PRIMITIVE_H
#define S5066_PRIMITIVE_H

#include "base/octets.h"

enum {
    SIS_PORT = 5066,
    SIS_LARGEST_PDU = 65535 - 19 /* more than a UDP datagram holds */
};

typedef enum sis_framing {
    SIS_FRAMED,
    SIS_NEEDS_MORE,
    SIS_NO_PRIMITIVE
} sis_framing;

typedef struct sis_frame {
    size_t header; /* the octets before its type */
    size_t size;   /* in all, which may be more than has come */
} sis_frame;

/* Reads the header at the start of `data`, of any edition. */
sis_framing sis_frame_of(elem_octets data, sis_frame *frame);

/* The first offset from 1 on at which a primitive may begin; or the size of `data`. */
size_t sis_next_start(elem_octets data);

typedef enum sis_load {
    SIS_CONTROL, /* also a confirmation or a rejection, which only echoes what was sent */
    SIS_PMUL,
    SIS_IP,
    SIS_OTHER,
    SIS_MALFORMED
} sis_load;

typedef struct sis_unit {
    sis_load load;
    span at;       /* of the PDU or the IP packet */
    char name[32]; /* of what is SIS_OTHER */
} sis_unit;

/* Reads a primitive, which must be just as long as its frame says. */
sis_unit sis_read(elem_octets primitive, sis_frame frame);

/* Each appends a primitive. An address is that of IPv4, of which 28 bits are used. */
void sis_append_bind(GString *out, bool is_answer);
void sis_append_pdu(GString *out, bool is_indication, uint32_t source, uint32_t destination,
                    uint8_t number, elem_octets pdu);

#endif
