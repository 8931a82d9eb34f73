#include "impdump/page/time_axis.h"

#include "base/calendar.h"

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

enum {
    MOST_TICKS = 10
};

int64_t axis_time_of(const char *text)
{
    elem_time time;

    if (!calendar_parse_rfc3339(octets_of_string(text), &time))
        return 0;
    return MAX(0, time.seconds * SECOND + time.nanoseconds / (NANOSECONDS / SECOND));
}

/* The shortest round length of which `most` cover a span. */
static int64_t round_length(int64_t span_length, int most)
{
    static const int64_t lengths[] = {
        10,     20,         50,         100,         200,         500,
        SECOND, 2 * SECOND, 5 * SECOND, 10 * SECOND, 15 * SECOND, 30 * SECOND,
        MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE,
        HOUR,   2 * HOUR,   3 * HOUR,   6 * HOUR,    12 * HOUR};

    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        if (span_length <= lengths[i] * most)
            return lengths[i];
    }
    return (span_length / most + DAY) / DAY * DAY;
}

time_axis axis_between(int64_t first, int64_t last)
{
    enum {
        FEWEST_COLUMNS = 40
    };
    int64_t column = round_length(last - first, AXIS_MOST_COLUMNS - 2);
    int64_t start = first - first % column;

    return (time_axis){start, column, MAX((int)((last - start) / column) + 1, FEWEST_COLUMNS)};
}

int axis_column_of(const time_axis *axis, int64_t time)
{
    return (int)CLAMP((time - axis->start) / axis->column, 0, axis->columns - 1);
}

double axis_x(const time_axis *axis, int64_t time)
{
    double share = (double)(time - axis->start) / (double)(axis->column * axis->columns);

    return AXIS_LEFT + AXIS_WIDTH * CLAMP(share, 0.0, 1.0);
}

static void append_date(GString *out, int64_t time)
{
    calendar_time t = calendar_from_time((elem_time){time / SECOND, 0});

    g_string_append_printf(out, "%04u-%02u-%02u", t.year, t.month, t.day);
}

/* As finely as steps of this length need. */
static void append_clock(GString *out, int64_t time, int64_t step)
{
    g_string_append_printf(out, "%02d:%02d", (int)(time % DAY / HOUR), (int)(time % HOUR / MINUTE));
    if (step < MINUTE)
        g_string_append_printf(out, ":%02d", (int)(time % MINUTE / SECOND));
    if (step < SECOND)
        g_string_append_printf(out, ".%02d", (int)(time % SECOND / 10));
}

void axis_append_time(GString *out, const time_axis *axis, int64_t time)
{
    append_date(out, time);
    append_clock(g_string_append_c(out, ' '), time, axis->column);
}

void axis_append_column(GString *out, const time_axis *axis)
{
    static const struct {
        int64_t length;
        const char *name;
    } units[] = {
        {DAY, "day"}, {HOUR, "hour"}, {MINUTE, "minute"}, {SECOND, "second"}, {1, "millisecond"}};
    size_t i = 0;

    while (units[i].length > axis->column)
        i++;
    text_append_count(out, (uint64_t)(axis->column / units[i].length), units[i].name);
}

void axis_draw(GString *out, const time_axis *axis, int top, int bottom)
{
    int64_t end = axis->start + axis->column * axis->columns;
    int64_t step = round_length(end - axis->start, MOST_TICKS);
    int64_t dated = -1; /* the day that was named last */

    for (int64_t tick = (axis->start + step - 1) / step * step; tick < end; tick += step) {
        double x = axis_x(axis, tick);

        g_string_append_printf(out, "<path class=grid d='M%.1f %dV%d'/>", x, top - 14, bottom);
        if (tick / DAY != dated) {
            g_string_append_printf(out, "<text class=tick x=%.1f y=%d>", x + 3, top - 18);
            append_date(out, tick);
            g_string_append(out, "</text>");
        }
        dated = tick / DAY;
        g_string_append_printf(out, "<text class=tick x=%.1f y=%d>", x + 3, top - 4);
        append_clock(out, tick, step);
        g_string_append(out, "</text>\n");
    }
}
