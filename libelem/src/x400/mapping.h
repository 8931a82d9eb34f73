/* What the parts of the mapping from X.400 share. The tags are those of X.411 and X.420. */
#ifndef X400_MAPPING_H
#define X400_MAPPING_H

#include "base/hash.h"
#include "mail/draft.h"
#include "report/report.h"
#include "x400/tags.h"

/* A format for the gateway's domain. */
#define GATEWAY_MAILBOX "MIXER Gateway <postmaster@%s>"

/* IA5 has 7 bits, but what senders put in it may have 8. */
#define BEYOND_IA5 "ISO-8859-1"

typedef struct mapping_finding {
    const elem_field *diagnostic;
    span at;
    char *text;
} mapping_finding;

typedef struct mapping {
    elem_decoder *out;
    elem_time now;
    ber_tree p1;
    ber_tree content;
    GString *joined;   /* the content's octets, if they came in pieces */
    ber_value in_p1;   /* where the content stands */
    GString *envelope; /* as in a MULE payload, without the empty line */
    GString *mail;     /* the result, with the envelope before it once it is done */
    GString *value;    /* of the header that is being made */
    GArray *faults;    /* of mapping_finding, to report when the mapping is done */
    hash_set known_faults;
    ber_value apdu;
    const char *kind;  /* of the APDU or its content; NULL if it is none */
    size_t trace_end;  /* in the mail */
    size_t multiparts; /* so far */
} mapping;

/* Records a fault at `value`. */
__attribute__((format(printf, 4, 5))) void mapping_fault(mapping *m, const elem_field *diagnostic,
                                                         ber_value value, const char *format, ...);

/* The member with this tag. If there is none, it is a fault that `what` is missing. */
ber_value mapping_require(mapping *m, ber_value parent, int tag, const char *what);

/* Reads one of the two trees. */
ber_value mapping_read(mapping *m, ber_tree *tree, elem_octets data);

/* The keyword for an ENUMERATED whose values begin at `first`, or NULL. */
const char *mapping_keyword(mapping *m, ber_value number, int64_t first,
                            const char *const *keywords);

/* Reads the content in an OCTET STRING. If that is itself in the content, it replaces that tree. */
ber_value mapping_read_content(mapping *m, ber_value string);

/* Makes a header of `m->value`, unless that is empty, and empties it. */
void put_header(mapping *m, const char *name);

/* Returns `m->value`, with a comma after what it has. */
GString *next_item(const mapping *m);

/* These make a header if the value is present. */
void put_string(mapping *m, const char *name, ber_value string);
void put_date(mapping *m, const char *name, ber_value time);
void put_keyword(mapping *m, const char *name, ber_value number, int64_t first,
                 const char *const *keywords);

/* A UTCTime, in its own zone. Where it is malformed, the time of the conversion stands in. */
void append_time(mapping *m, GString *out, ber_value time);

/* The same, but it appends nothing and fails where the time is malformed. */
bool append_sound_time(GString *out, ber_value time);

/* Its seconds since 1970, or 0. */
int64_t seconds_of_time(ber_value time);

void append_information_types(GString *out, ber_value types);
void append_oid(GString *out, ber_value oid);
void append_labelled(GString *out, const char *label, int64_t number);
void append_content_type(GString *out, ber_value envelope);

/* Appends a TeletexString in UTF-8. */
GString *append_teletex(GString *out, ber_value string);

#endif
