/* What the parts of the mapping from Internet mail to X.400 share (RFC 2156 section 5.1). */
#ifndef GATEWAY_CONVERSION_H
#define GATEWAY_CONVERSION_H

#include "base/calendar.h"
#include "gateway/gateway.h"
#include "x400/tags.h"

/* The upper bounds of X.411 and X.420, in octets or members. */
enum {
    UB_CONTENT_ID = 16,
    UB_LOCAL_ID = 32,
    UB_MTA_NAME = 32,
    UB_FREE_FORM_NAME = 64,
    UB_IPM_ID = 64,
    UB_SUBJECT = 128,
    UB_CORRELATOR = 512,
    UB_TRANSFERS = 512,
    UB_EXPANSIONS = 512,
    UB_TYPES = 1024,
    UB_RECIPIENTS = 32767
};

/* Bits of the built-in encoded information types. */
enum {
    TYPE_UNDEFINED = 0,
    TYPE_IA5 = 2
};

/* Encoded information types. All zero, there are none. */
typedef struct type_set {
    uint32_t built_in;
    GPtrArray *extended; /* dotted identifiers */
} type_set;

typedef struct conversion {
    const gateway *gw;
    const gateway_listener *listener;
    elem_time now;
    uint64_t last_id; /* identifiers come from the input and the time, so that runs agree */
    type_set types;   /* of the body parts so far */
    bool uses_1988;
    bool is_military;
    bool is_refused;
} conversion;

conversion conversion_new(const gateway *gw, elem_octets input, elem_time now,
                          const gateway_listener *listener);
void conversion_clear(conversion *c);

/* Tells the listener. After REMARK_REFUSAL nothing is delivered. */
__attribute__((format(printf, 3, 4))) void remark(conversion *c, remark_kind kind,
                                                  const char *format, ...);

/* Gives an APDU to the listener, unless the input was refused. */
void deliver(const conversion *c, const GString *apdu);

/* Appends an identifier that this gateway makes up. */
GString *append_new_id(conversion *c, GString *out);

/* Writes a UTCTime in its own zone. False, with nothing written, unless it is from 1980 to 2079. */
bool put_time_of(GString *out, int tag, elem_octets date);
void put_now(const conversion *c, GString *out, int tag);

/* As put_time_of, but a GeneralizedTime, which has the whole year. */
bool put_generalized_time(GString *out, int tag, elem_octets date);

/* Writes the start of `text`, with "?" for what IA5 lacks. */
void put_ia5(GString *out, elem_octets text, size_t most);

/* Makes what was written since `start` the value of a standard extension, if it is anything. */
void wrap_extension(GString *out, size_t start, int number, bool is_critical);

/* The same for a private one, and for one of X.420. */
void wrap_private_extension(GString *out, size_t start, const char *oid);
void wrap_heading_extension(GString *out, size_t start, const char *oid);

/* Gives another tag to the constructed value at `start`. */
void retag(GString *out, size_t start, int tag);

void type_set_add(type_set *set, const char *oid);

/* Adds the types of a list such as "IA5-Text, (1) (3) (6)". False if one is not understood. */
bool type_set_read(type_set *set, elem_octets list);
bool type_set_has(const type_set *set, const char *oid);
void type_set_put(const conversion *c, GString *out, const type_set *set);
void type_set_clear(type_set *set);

#endif
