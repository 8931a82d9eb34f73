/*
 * Decoding. Octets go in, and a tree of fields comes out as a series of calls to a sink.
 *
 * Nothing here fails on bad input: faults are reported to the sink as diagnostics. As in GLib,
 * running out of memory ends the program. One thread at a time may use a decoder.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_DECODE_H
#define ELEM_DECODE_H

#include <elem/field.h>

#include <stdbool.h>

ELEM_BEGIN_DECLS

typedef struct elem_octets {
    const uint8_t *data;
    size_t size;
} elem_octets;

typedef struct elem_time {
    int64_t seconds;
    int32_t nanoseconds;
} elem_time;

typedef union elem_value {
    uint64_t number;
    int64_t integer;
    elem_octets octets;
    elem_time time;
} elem_value;

typedef enum elem_event_kind {
    ELEM_EVENT_ITEM,  /* a field or a diagnostic */
    ELEM_EVENT_OPEN,  /* a field that holds those up to the matching CLOSE */
    ELEM_EVENT_CLOSE, /* repeats the field and its offset, and gives its final length */
    /*
     * Up to the matching LEAVE, offsets count from the start of value.octets, which `label` names.
     * `offset` is where those octets stand in their file or stream, or 0. There is no field.
     */
    ELEM_EVENT_ENTER,
    ELEM_EVENT_LEAVE
} elem_event_kind;

/* Valid until the sink returns. Later releases may add members at the end. */
typedef struct elem_event {
    elem_event_kind kind;
    const elem_field *field;
    size_t offset;
    size_t length;
    elem_value value;
    /* These are UTF-8 without control characters, and any of them may be NULL. */
    const char *label; /* a better label than the field's */
    const char *text;  /* a group's summary, a diagnostic's explanation, or a content's type */
    const char *path;  /* a diagnostic's place, such as "bag 2 / message 1 / CMD" */
} elem_event;

/*
 * elem_content: a field with ELEM_FIELD_CONTENT has the octets to export as its value, their media
 * type as its text, and the recipient, if there is just one, or the newsgroups as its label.
 */

typedef void elem_sink(const elem_event *event, void *context);

typedef struct elem_decoder elem_decoder;

/* A decoder with the default options, that reports every field to `sink`. */
ELEM_API elem_decoder *elem_decoder_new(elem_sink *sink, void *context);

/* Frees a decoder, after any tracker that uses it. NULL is allowed. */
ELEM_API void elem_decoder_free(elem_decoder *decoder);

typedef enum elem_option {
    ELEM_OPTION_MAX_DEPTH, /* levels of nesting */
    ELEM_OPTION_MAX_SIZE,  /* octets in one bag, inflated payload or expansion */
    ELEM_OPTION_MAX_STATE, /* octets of all reassembly state */
    ELEM_OPTION_EXPAND,    /* 1: copy shared data to where it is referenced */
    ELEM_OPTION_EXTRACT,   /* 1: content that is too large to export is an error, not a note */
    /* Seconds since 1970, for mail that is mapped from X.400. Otherwise it has its packet's time,
     * or the present. */
    ELEM_OPTION_CONVERSION_TIME,
    /* Seconds without a PDU after which a P_MUL transfer is taken to be over: 1 to 4294967295. */
    ELEM_OPTION_QUIET_TIME,
    /* 1: refuse all deflate data that the zlib library refuses. Inflating is then slower. */
    ELEM_OPTION_STRICT_DEFLATE
} elem_option;

/* Returns false, and changes nothing, if the option is unknown or the value is out of range. */
ELEM_API bool elem_decoder_set(elem_decoder *decoder, elem_option option, uint64_t value);

/* Names the gateway in mail that is mapped from X.400. False, with no change, if it is no domain.
 */
ELEM_API bool elem_decoder_set_gateway(elem_decoder *decoder, const char *domain);

/*
 * Chooses whether `field` is reported; NULL stands for all fields but the diagnostics. The decoder
 * saves the work for fields that are not chosen. A group's members are chosen separately from it.
 */
ELEM_API void elem_decoder_select(elem_decoder *decoder, const elem_field *field, bool wanted);

typedef enum elem_kind {
    ELEM_KIND_UNKNOWN,
    ELEM_KIND_IMP,      /* a stream of message-bags */
    ELEM_KIND_ELEMENTS, /* RFC 759 data elements that need not be messages */
    ELEM_KIND_CDT,      /* CompressedData */
    ELEM_KIND_MULE,     /* an inflated MULE payload: envelope and mail */
    ELEM_KIND_MAIL,     /* an Internet mail, or an mbox */
    ELEM_KIND_NEWS,     /* a USENET article, an mbox of them, or a batch */
    ELEM_KIND_NNTP,     /* one direction of an NNTP connection; it is never detected */
    ELEM_KIND_P1        /* an X.400 message, report or probe */
} elem_kind;

/* What an input is, judged by its leading octets. Give it 4,096 of them if there are so many. */
ELEM_API elem_kind elem_detect(const uint8_t *data, size_t size);

/*
 * Decodes one whole input. Returns false if `kind` is unknown. For input that arrives in pieces,
 * and for packets, see <elem/track.h>.
 */
ELEM_API bool elem_decode(elem_decoder *decoder, elem_kind kind, const uint8_t *data, size_t size);

ELEM_END_DECLS

#endif
