/*
 * A table of the page, with a row for each record. Only the first rows are elements, so that the
 * page opens at once. The rest are data, which the script shows when they are asked for.
 */
#ifndef IMPDUMP_PAGE_LISTING_H
#define IMPDUMP_PAGE_LISTING_H

#include "impdump/report/record.h"

typedef enum cell_kind {
    CELL_TEXT,
    CELL_WORD, /* a text that is not broken into lines */
    CELL_NUMBER,
    CELL_TIME /* its phrase is a bare key */
} cell_kind;

typedef struct listing_column {
    const char *heading;
    cell_kind kind;
    const char *phrase; /* for `tell`, or NULL, and then: */
    void (*append)(GString *out, const json_t *record);
} listing_column;

/* Set the first three members, and leave the rest zero. */
typedef struct listing {
    const char *id;
    const char *title;
    const listing_column *columns; /* a NULL heading ends them */
    GString *rows[2];              /* the failed ones, which come first, and the others */
    size_t counts[2];
    size_t left_out[2];
} listing;

void listing_add(listing *self, const json_t *record, bool has_failed);

static inline size_t listing_count(const listing *self, bool has_failed)
{
    return self->counts[!has_failed] + self->left_out[!has_failed];
}

/* Prints it as a section, unless it is empty, and frees its rows. */
void listing_print(listing *self);

#endif
