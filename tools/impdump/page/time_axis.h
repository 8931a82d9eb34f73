/* The timeline's axis: columns of a round length, and ticks at round times in UTC. */
#ifndef IMPDUMP_PAGE_TIME_AXIS_H
#define IMPDUMP_PAGE_TIME_AXIS_H

#include "base/octets.h"

enum {
    AXIS_LEFT = 170,
    AXIS_WIDTH = 840,
    AXIS_MOST_COLUMNS = 120
};

/* Times are milliseconds since 1970. */
typedef struct time_axis {
    int64_t start;
    int64_t column;
    int columns;
} time_axis;

/* 0 if it is no time of the report. */
int64_t axis_time_of(const char *text);

time_axis axis_between(int64_t first, int64_t last);

/* Each is held within the axis. */
int axis_column_of(const time_axis *axis, int64_t time);
double axis_x(const time_axis *axis, int64_t time);

/* Such as "2026-01-01 11:00:00". */
void axis_append_time(GString *out, const time_axis *axis, int64_t time);

/* The length of a column, such as "15 minutes". */
void axis_append_column(GString *out, const time_axis *axis);

/* Draws the labels above `top`, and lines from there to `bottom`. */
void axis_draw(GString *out, const time_axis *axis, int top, int bottom);

#endif
