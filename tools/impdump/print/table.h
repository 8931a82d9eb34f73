/* What the tables of -T fields and -T csv share: the options of -E, and how a cell is spelled. */
#ifndef IMPDUMP_PRINT_TABLE_H
#define IMPDUMP_PRINT_TABLE_H

#include "base/octets.h"

typedef enum occurrence {
    OCCURRENCE_ALL,
    OCCURRENCE_FIRST,
    OCCURRENCE_LAST
} occurrence;

typedef struct table_style {
    bool is_csv; /* by RFC 4180; otherwise it is spelled as by tshark */
    bool has_header;
    bool has_bom;
    const char *separator;
    const char *aggregator;
    char quote;
    occurrence keep;
} table_style;

/* `options` are those of -E, or NULL. Exits if one is wrong. */
table_style table_style_of(bool is_csv, char **options);

/* Prints what comes before the first row. NULL ends the names. */
void table_begin(const table_style *style, const char *const *names);

/* Prints the cell of a column, counted from 0. `is_text` says that it is no number or time. */
void table_cell(const table_style *style, size_t column, const char *text, bool is_text);
void table_end_row(const table_style *style);

#endif
