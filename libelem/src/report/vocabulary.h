/*
 * How a layer declares its fields and diagnostics. Its fields.h holds one table of rows:
 *
 *     F(symbol, name, label, type, flags)          a field
 *     N(symbol, name, label, flags, value_names)   a number whose values have names
 *     D(symbol, name, label, severity, section)    a diagnostic
 *     L(symbol, name, label, severity, section)    a diagnostic that depends on later packets
 *
 * and VOCABULARY_DECLARE(table, number) makes each symbol a constant elem_field.
 */
#ifndef REPORT_VOCABULARY_H
#define REPORT_VOCABULARY_H

#include <elem/field.h>

typedef enum vocabulary_number {
    VOCABULARY_IMP,
    VOCABULARY_MULE,
    VOCABULARY_PMUL,
    VOCABULARY_DELIVERY,
    VOCABULARY_MAIL,
    VOCABULARY_MIXER,
    VOCABULARY_MMHS,
    VOCABULARY_NEWS,
    VOCABULARY_COUNT
} vocabulary_number;

enum {
    VOCABULARY_MAX_ROWS = 256,
    FIELD_ID_LIMIT = VOCABULARY_COUNT * VOCABULARY_MAX_ROWS
};

typedef struct vocabulary {
    const elem_field *const *fields;
    size_t count;
} vocabulary;

/* The flags, short enough for a row. */
enum {
    GENERATED = ELEM_FIELD_GENERATED,
    LATER = ELEM_FIELD_LATER | ELEM_FIELD_GENERATED,
    REPEATS = ELEM_FIELD_REPEATS,
    MESSAGE = ELEM_FIELD_MESSAGE,
    DETAIL = ELEM_FIELD_DETAIL,
    HEX = ELEM_FIELD_HEX,
    STOCK = ELEM_FIELD_STOCK,
    CONTENT = ELEM_FIELD_CONTENT
};

#define ROW_ID(symbol, ...) symbol##_row,
#define ROW_EXTERN(symbol, ...) extern const elem_field symbol;
#define ROW_ADDRESS(symbol, ...) &(symbol),
#define ROW_F(symbol, name, label, type, flags) \
    const elem_field symbol = {name, label, ELEM_TYPE_##type, flags, NULL, 0, NULL, symbol##_row};
#define ROW_N(symbol, name, label, flags, names) \
    const elem_field symbol = {name, label, ELEM_TYPE_UINT, flags, names, 0, NULL, symbol##_row};
#define ROW_DIAGNOSTIC(symbol, name, label, flags, severity, section) \
    const elem_field symbol = {name,     label,   ELEM_TYPE_DIAGNOSTIC, flags, NULL, \
                               severity, section, symbol##_row};
#define ROW_D(symbol, name, label, severity, section) \
    ROW_DIAGNOSTIC(symbol, name, label, 0, ELEM_SEVERITY_##severity, section)
#define ROW_L(symbol, name, label, severity, section) \
    ROW_DIAGNOSTIC(symbol, name, label, LATER, ELEM_SEVERITY_##severity, section)

#define VOCABULARY_DECLARE(table, number) \
    enum { \
        table##_before = VOCABULARY_MAX_ROWS * (number)-1, \
        table(ROW_ID, ROW_ID, ROW_ID, ROW_ID) table##_after \
    }; \
    table(ROW_EXTERN, ROW_EXTERN, ROW_EXTERN, ROW_EXTERN) _Static_assert( \
        table##_after - table##_before <= VOCABULARY_MAX_ROWS, "the table has too many rows")

#define VOCABULARY_DEFINE(table, symbol) \
    table(ROW_F, ROW_N, ROW_D, ROW_L) static const elem_field *const symbol##_rows[] = { \
        table(ROW_ADDRESS, ROW_ADDRESS, ROW_ADDRESS, ROW_ADDRESS)}; \
    const vocabulary symbol = {symbol##_rows, table##_after - table##_before - 1}

#endif
