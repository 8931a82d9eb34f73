/* An O/R address as its attributes (RFC 2156 section 4.1.1), with X.411's bounds for them. */
#ifndef MIXER_OR_ATTRIBUTES_H
#define MIXER_OR_ATTRIBUTES_H

#include "base/text.h"

/* The most significant first. */
typedef enum or_key {
    OR_C,
    OR_ADMD,
    OR_PRMD,
    OR_O,
    OR_OU,
    OR_GQ,
    OR_S,
    OR_I,
    OR_G,
    OR_UA_ID,
    OR_T_ID,
    OR_X121,
    OR_CN, /* from here to OR_T_TY they came in 1988 */
    OR_PD_SERVICE,
    OR_PD_C,
    OR_PD_CODE,
    OR_PD_OFFICE,
    OR_PD_OFFICE_NUM,
    OR_PD_EXT_ADDRESS,
    OR_PD_PN,
    OR_PD_O,
    OR_PD_EXT_DELIVERY,
    OR_PD_ADDRESS,
    OR_PD_STREET,
    OR_PD_BOX,
    OR_PD_RESTANTE,
    OR_PD_UNIQUE,
    OR_PD_LOCAL,
    OR_NET_NUM,
    OR_NET_SUB,
    OR_NET_PSAP,
    OR_T_TY,
    OR_DD,
    OR_KEYS
} or_key;

enum {
    OR_MOST_REPEATS = 4, /* of units, and of domain defined attributes */
    OR_LONGEST_DEFINED = 128
};

typedef enum or_encoding {
    ENCODING_PRINTABLE,
    ENCODING_NUMERIC,
    ENCODING_EITHER, /* printable, teletex or both */
    ENCODING_LINES,  /* the same, with "|" between printable lines */
    ENCODING_INTEGER,
    ENCODING_PSAP
} or_encoding;

typedef struct or_key_info {
    const char *names[4]; /* the first is written; NULL ends them */
    or_encoding encoding;
    size_t longest;
} or_key_info;

extern const or_key_info or_keys[OR_KEYS];

/* The key with this name, or OR_KEYS. */
or_key or_key_named(elem_octets name);

/* A string that it does not have is NULL. */
typedef struct or_attribute {
    or_key key;
    GString *type; /* of a domain defined attribute */
    GString *printable;
    GString *teletex;
} or_attribute;

/* An array of or_attribute. Among those with one key, the most significant comes first. */
typedef GArray or_address;

or_address *or_address_new(void);
void or_address_free(or_address *address);

#define OR_EACH(attribute, address) \
    for (or_attribute * (attribute) = (or_attribute *)(void *)(address)->data; \
         (address)->len > 0 && \
         (attribute) <= &g_array_index(address, or_attribute, (address)->len - 1); \
         (attribute)++)

/* The results of these three are valid until the next attribute is added. */
or_attribute *or_add(or_address *address, or_key key);
or_attribute *or_add_printable(or_address *address, or_key key, elem_octets value);
or_attribute *or_add_copy(or_address *address, const or_attribute *attribute);

/* The attribute with this key that has `index` such before it, or NULL. */
or_attribute *or_find(const or_address *address, or_key key, size_t index);

/* The domain defined attribute of this type, or NULL. */
or_attribute *or_find_defined(const or_address *address, const char *type);

/* Drops each teletex form that says what a printable one can. */
void or_simplify(or_address *address);

/* Whether it has only what the usual form of address has: no terminal, number or postal address. */
bool or_is_mnemonic(const or_address *address);

/* Whether it has what one of X.402's forms of address needs. */
bool or_is_complete(const or_address *address);

/* Whether a value is within X.411's bounds. X.400 of 1984 allows an empty one. */
bool or_attribute_fits(const or_attribute *attribute, bool of_1984);

/* NULL, or why the attributes cannot stand together. It leaves their lengths to the above. */
const char *or_fault(const or_address *address);

/* Makes it an address of 1984 (Appendix B). False if it has what that cannot hold. */
bool or_downgrade(or_address *address);

#endif
