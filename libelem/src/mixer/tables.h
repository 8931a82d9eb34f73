/* The four tables that tie domains to O/R addresses, in their text form (RFC 2156 Appendix F). */
#ifndef MIXER_TABLES_H
#define MIXER_TABLES_H

#include "mixer/or_attributes.h"

/* The levels of the hierarchy are C, ADMD, PRMD, O and four units. */
enum {
    TABLE_LEVELS = OR_OU + OR_MOST_REPEATS
};

typedef enum table_kind {
    TABLE_EQUIVALENCE, /* what the RFC calls an MCGAM */
    TABLE_GATEWAY      /* the preferred gateway */
} table_kind;

typedef struct table_entry {
    table_kind kind;
    char *domain;
    or_address *address;
    unsigned levels; /* that it covers, the omitted ones among them */
    char *place;     /* "file:line" */
    char *line;
} table_entry;

typedef struct address_tables address_tables;

address_tables *tables_new(void);
void tables_free(address_tables *tables);

/* A folder's paths, sorted and each for g_free, without hidden files, backups and READMEs. */
GList *tables_choose_files(const char *folder, GDir *listing);

/* Gets "file:line: what is wrong". A line with a mistake is left out; one with a warning is not. */
typedef void table_complaint(const char *text, bool is_mistake, void *context);

/*
 * Adds the lines of a file, each in the direction in which it is written. They name preferred
 * gateways if the last part of `path` has "gate" in it.
 */
void tables_add(address_tables *tables, const char *path, elem_octets text,
                table_complaint *complain, void *context);

size_t tables_size(const address_tables *tables);

/* These give the longest match, or NULL. `tables` may be NULL. */
const table_entry *tables_find_domain(const address_tables *tables, table_kind kind,
                                      elem_octets domain);

/* It passes over an entry that would leave none of the address's attributes. */
const table_entry *tables_find_address(const address_tables *tables, table_kind kind,
                                       const or_address *address);

/* The attribute at a level, or NULL. */
const or_attribute *attribute_at_level(const or_address *address, unsigned level);

/* Whether text is a label as section 4.2 allows it in a domain. */
bool is_domain_label(elem_octets text);

#endif
