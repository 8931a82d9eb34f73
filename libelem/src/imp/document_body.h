/* The structure of a document's body (RFC 767 section 2.3), as a tree of parts. */
#ifndef IMP_DOCUMENT_BODY_H
#define IMP_DOCUMENT_BODY_H

#include "imp/document_reader.h"

/* Those up to BODY_POINTER are also the names of pairs in a presentation. */
typedef enum body_kind {
    BODY_SEQUENTIAL,
    BODY_SIMULTANEOUS,
    BODY_INDEPENDENT,
    BODY_TEXT,
    BODY_VOICE,
    BODY_FACSIMILE,
    BODY_GRAPHICS,
    BODY_POINTER,
    BODY_PARAGRAPHS,
    BODY_PRESENTATION,
    BODY_NLS,
    BODY_LIST,
    BODY_ENCRYPTED,
    BODY_OTHER
} body_kind;

/* What a medium says of its data. An NLS file has a version and a name. */
enum {
    MEDIUM_PROTOCOL,
    MEDIUM_VERSION,
    MEDIUM_VOCODER,
    MEDIUM_DEVICE,
    MEDIUM_FILE_NAME,
    MEDIUM_COUNT
};

enum {
    POINTER_NET,
    POINTER_HOST,
    POINTER_FILE,
    POINTER_USER,
    POINTER_PASSWORD,
    POINTER_ACCOUNT,
    POINTER_FORMAT,
    POINTER_COUNT
};

/* NULL ends each of these. */
extern const char *const body_kind_names[];
extern const char *const body_medium_names[];
extern const char *const body_pointer_names[];

typedef enum data_form {
    DATA_NONE,
    DATA_PARAGRAPHS, /* each item is a string */
    DATA_BITS,       /* each item is a BITSTR */
    DATA_OTHER
} data_form;

typedef struct body_part {
    const document_reader *reader;
    body_kind kind;
    unsigned depth;
    imp_value whole;
    imp_value name;                 /* of its pair, if that is no kind's */
    imp_value pairs[POINTER_COUNT]; /* those of a pointer, or else of a medium */
    imp_value data;
    data_form form;
    imp_members parts; /* within it, that have not been read yet */
    bool paired;       /* they have names */
} body_part;

/* Reads the value of BODY, which has been resolved. */
void body_read(body_part *body, const document_reader *reader, const imp_value *value);

/* Reads the next part within `outer`. Parts nest only so deep that a caller may recurse. */
bool body_next_part(body_part *outer, body_part *part);

/* The items of a part's data, for document_next_member. One item may stand in place of a list. */
imp_members body_items_of(const body_part *part);

typedef struct bit_count {
    uint64_t units; /* parcels of voice, or blocks of a facsimile */
    uint64_t bits;
    bool is_even; /* all units have one length */
} bit_count;

/* For DATA_BITS. */
bit_count body_count_bits(const body_part *part);

/*
 * Whether `name` may stand more than once in the PROPLIST that is the value of the pair `outer`.
 * RFC 759 wants each name once, but a presentation is a series, and RFC 767's examples repeat
 * names.
 */
bool body_name_may_repeat(elem_octets outer, elem_octets name);

#endif
