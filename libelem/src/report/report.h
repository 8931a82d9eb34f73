/* How decoders report fields and diagnostics to the sink. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "base/text.h"
#include "codec/inflate.h"
#include "report/limits.h"
#include "report/vocabulary.h"

#define USUAL_GATEWAY "gateway.invalid"
#define NO_CONVERSION_TIME UINT64_MAX

enum {
    LONGEST_DOMAIN = 253,
    USUAL_LINK_RATE = 9600,
    USUAL_QUIET_TIME = 600 /* seconds */
};

/* What is being reported, for a sink that has asked for events with tracker_tell_events. */
typedef enum telling {
    TELLING_RECORD,
    TELLING_EVENT, /* what has just happened; a later packet may overturn it */
    TELLING_AGAIN  /* a diagnostic of the record that an event has told already */
} telling;

/* What a record or an event is about, where no field of it says so. 0 is none. */
typedef struct topic {
    uint32_t transfer;
    uint32_t transaction;
} topic;

/* A source of payloads that were inflated ahead. `take` is false if it has none for this message.
 */
typedef struct payload_supplier {
    bool (*take)(void *context, elem_octets message, inflated *payload);
    void *context;
} payload_supplier;

struct elem_decoder {
    elem_sink *sink;
    void *context;
    uint64_t limits[LIMIT_COUNT];
    bool expand;
    bool extract;
    bool strict_deflate;
    uint64_t conversion_time;
    uint64_t link_rate; /* bits a second */
    uint32_t quiet_time;
    telling telling;
    topic about; /* the latest such finding sets it, for a sink that filters */
    char gateway[LONGEST_DOMAIN + 1];
    struct address_tables *tables; /* of mixer/tables.h, or NULL; freed with the decoder */
    bool wanted[FIELD_ID_LIMIT];
    bool mute_fields;
    bool mute_diagnostics;
    uint64_t seed; /* for hash.h */
    payload_supplier supplier;
    GString *text;
    GString *path;
};

/* One step of the path to a diagnostic: a name, a number, or both, as in "message 1". */
typedef struct place {
    const struct place *parent;
    elem_octets name;
    size_t number; /* 0 for none */
} place;

static inline bool wants(const elem_decoder *out, const elem_field *field)
{
    return out->wanted[field->id] && !out->mute_fields;
}

/* A decoder with the same settings and sink, for another thread. Free it with elem_decoder_free. */
elem_decoder *decoder_copy(const elem_decoder *decoder, void *context);

/* An empty buffer for composing a text or value, which the next call of this empties again. */
GString *report_buffer(elem_decoder *out);

/* Passes on an event, if its field is wanted. */
static inline void report_event(elem_decoder *out, const elem_event *event)
{
    if (wants(out, event->field))
        out->sink(event, out->context);
}

static inline void report_value(elem_decoder *out, elem_event_kind kind, const elem_field *field,
                                span at, elem_value value, const char *text)
{
    if (wants(out, field))
        out->sink(&(elem_event){kind, field, at.offset, at.length, value, NULL, text, NULL},
                  out->context);
}

/* For BOOLEAN, UINT, IPV4 and FRAME. */
static inline void report_number(elem_decoder *out, const elem_field *field, span at,
                                 uint64_t number)
{
    report_value(out, ELEM_EVENT_ITEM, field, at, (elem_value){.number = number}, NULL);
}

/* For INT and DURATION. */
static inline void report_integer(elem_decoder *out, const elem_field *field, span at,
                                  int64_t integer)
{
    report_value(out, ELEM_EVENT_ITEM, field, at, (elem_value){.integer = integer}, NULL);
}

/* For STRING and BYTES. */
static inline void report_octets(elem_decoder *out, const elem_field *field, span at,
                                 elem_octets octets)
{
    report_value(out, ELEM_EVENT_ITEM, field, at, (elem_value){.octets = octets}, NULL);
}

static inline void report_string(elem_decoder *out, const elem_field *field, span at,
                                 const char *string)
{
    report_octets(out, field, at, octets_of_string(string));
}

static inline void report_time(elem_decoder *out, const elem_field *field, span at, elem_time time)
{
    report_value(out, ELEM_EVENT_ITEM, field, at, (elem_value){.time = time}, NULL);
}

/* A link to a frame. Frame 0 is no frame, and is not reported. */
static inline void report_frame(elem_decoder *out, const elem_field *field, uint32_t frame)
{
    if (frame != 0)
        report_number(out, field, NOWHERE, frame);
}

/* Opens a group. `text` is its summary, or NULL. */
static inline void report_open(elem_decoder *out, const elem_field *field, span at,
                               const char *text)
{
    report_value(out, ELEM_EVENT_OPEN, field, at, (elem_value){0}, text);
}

/* Opens a STRING that has fields under it. */
static inline void report_open_octets(elem_decoder *out, const elem_field *field, span at,
                                      elem_octets octets)
{
    report_value(out, ELEM_EVENT_OPEN, field, at, (elem_value){.octets = octets}, NULL);
}

static inline void report_close(elem_decoder *out, const elem_field *field, span at)
{
    report_value(out, ELEM_EVENT_CLOSE, field, at, (elem_value){.octets = NO_OCTETS}, NULL);
}

/* A string in upper case, however it was sent. */
void report_keyword(elem_decoder *out, const elem_field *field, span at, elem_octets keyword);

/* Makes `data` the octets that offsets refer to. It stands at `base` in its file or stream. */
void report_enter(elem_decoder *out, const char *name, elem_octets data, size_t base);
void report_leave(elem_decoder *out);

/* A diagnostic. Text from the wire goes through text_quote. `where` may be NULL. */
__attribute__((format(printf, 5, 6))) void report_fault(elem_decoder *out,
                                                        const elem_field *diagnostic, span at,
                                                        const place *where, const char *format,
                                                        ...);

/* A diagnostic that says what was expected, and quotes what was found. */
void report_expected(elem_decoder *out, const elem_field *diagnostic, span at, const place *where,
                     const char *expected, elem_octets found);

/* "the limit of ...", with the option and the preference that raise it. */
quotation describe_limit(const elem_decoder *decoder, elem_option limit);

/* A diagnostic that `what` exceeds a limit. */
void report_limit(elem_decoder *out, const elem_field *diagnostic, span at, const place *where,
                  elem_option limit, const char *what);

#endif
