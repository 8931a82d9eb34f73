#include "base/calendar.h"

enum {
    DAY = 86400,
    EPOCH_DAY = 719163, /* 1970-01-01, as GDate numbers it */
    LAST_DAY = 3652059  /* 9999-12-31 */
};

bool calendar_to_time(const calendar_time *local, elem_time *time)
{
    GDate date;

    if (local->year > 9999 || local->month > 12 || local->day > 31 || local->hour > 23 ||
        local->minute > 59 || local->second > 60 ||
        !g_date_valid_dmy((GDateDay)local->day, (GDateMonth)local->month, (GDateYear)local->year))
        return false;
    g_date_clear(&date, 1);
    g_date_set_dmy(&date, (GDateDay)local->day, (GDateMonth)local->month, (GDateYear)local->year);

    int64_t minutes = (int64_t)local->hour * 60 + local->minute - local->zone;

    time->seconds =
        ((int64_t)g_date_get_julian(&date) - EPOCH_DAY) * DAY + minutes * 60 + local->second;
    time->nanoseconds = (int32_t)local->nanosecond;
    return true;
}

calendar_time calendar_from_time(elem_time time)
{
    int64_t first = (int64_t)(1 - EPOCH_DAY) * DAY;
    int64_t last = (int64_t)(LAST_DAY + 1 - EPOCH_DAY) * DAY - 1;
    int64_t seconds = CLAMP(time.seconds, first, last) - first;
    GDate date;

    g_date_clear(&date, 1);
    g_date_set_julian(&date, (guint32)(seconds / DAY + 1));
    return (calendar_time){
        .year = g_date_get_year(&date),
        .month = g_date_get_month(&date),
        .day = g_date_get_day(&date),
        .hour = (uint32_t)(seconds % DAY / 3600),
        .minute = (uint32_t)(seconds % 3600 / 60),
        .second = (uint32_t)(seconds % 60),
        .nanosecond = (uint32_t)time.nanoseconds,
    };
}

bool scan_fraction(scanner *s, int64_t unit, int64_t *nanoseconds)
{
    size_t start = s->position;
    uint32_t digit;

    for (*nanoseconds = 0; scan_digits(s, 1, 1, &digit);) {
        unit /= 10;
        *nanoseconds += digit * unit;
    }
    return s->position > start;
}

bool scan_zone(scanner *s, int32_t *zone)
{
    scanner ahead = *s;
    char sign = scan_any(&ahead, "+-");
    uint32_t hours;
    uint32_t minutes;

    if (sign == '\0' || !scan_digits(&ahead, 2, 2, &hours) || !scan_any(&ahead, ":") ||
        !scan_digits(&ahead, 2, 2, &minutes) || hours > 23 || minutes > 59)
        return false;
    *zone = (sign == '-' ? -1 : 1) * (int32_t)(hours * 60 + minutes);
    *s = ahead;
    return true;
}

bool scan_date_and_minute(scanner *s, const char *separators, calendar_time *local)
{
    scanner ahead = *s;

    if (!(scan_digits(&ahead, 4, 4, &local->year) && scan_any(&ahead, "-") &&
          scan_digits(&ahead, 2, 2, &local->month) && scan_any(&ahead, "-") &&
          scan_digits(&ahead, 2, 2, &local->day) && scan_any(&ahead, separators) &&
          scan_digits(&ahead, 2, 2, &local->hour) && scan_any(&ahead, ":") &&
          scan_digits(&ahead, 2, 2, &local->minute)))
        return false;
    *s = ahead;
    return true;
}

bool calendar_parse_rfc3339(elem_octets text, elem_time *time)
{
    scanner s = {text, 0};
    calendar_time local = {0};
    int64_t fraction = 0;

    if (!scan_date_and_minute(&s, "Tt", &local) || !scan_any(&s, ":") ||
        !scan_digits(&s, 2, 2, &local.second) ||
        (scan_any(&s, ".") && !scan_fraction(&s, NANOSECONDS, &fraction)))
        return false;
    local.nanosecond = (uint32_t)fraction;
    return (scan_any(&s, "Zz") || scan_zone(&s, &local.zone)) && scan_done(&s) &&
           calendar_to_time(&local, time);
}

static void append_digits(GString *out, uint32_t value, size_t width, char after)
{
    size_t start = out->len;

    g_string_set_size(out, start + width);
    for (size_t i = width; i > 0; i--, value /= 10)
        out->str[start + i - 1] = (char)('0' + value % 10);
    if (after != '\0')
        g_string_append_c(out, after);
}

static void append_fraction(GString *out, uint32_t nanoseconds)
{
    size_t width = 9;

    if (nanoseconds == 0)
        return;
    for (; nanoseconds % 10 == 0; nanoseconds /= 10)
        width--;
    g_string_append_c(out, '.');
    append_digits(out, nanoseconds, width, '\0');
}

bool calendar_parse_seconds(elem_octets text, uint64_t *seconds)
{
    elem_time time;

    text = text_trim(text);
    if (text_to_uint(text, seconds))
        return true;
    if (!calendar_parse_rfc3339(text, &time) || time.seconds < 0)
        return false;
    *seconds = (uint64_t)time.seconds;
    return true;
}

void calendar_append_rfc3339(GString *out, elem_time time)
{
    calendar_time utc = calendar_from_time(time);

    append_digits(out, utc.year, 4, '-');
    append_digits(out, utc.month, 2, '-');
    append_digits(out, utc.day, 2, 'T');
    append_digits(out, utc.hour, 2, ':');
    append_digits(out, utc.minute, 2, ':');
    append_digits(out, utc.second, 2, '\0');
    append_fraction(out, utc.nanosecond);
    g_string_append_c(out, 'Z');
}

void calendar_append_seconds(GString *out, int64_t nanoseconds)
{
    uint64_t magnitude = nanoseconds < 0 ? 0 - (uint64_t)nanoseconds : (uint64_t)nanoseconds;

    if (nanoseconds < 0)
        g_string_append_c(out, '-');
    text_append_uint(out, magnitude / NANOSECONDS);
    append_fraction(out, (uint32_t)(magnitude % NANOSECONDS));
}

elem_time time_of_nanoseconds(int64_t nanoseconds)
{
    elem_time time = {nanoseconds / NANOSECONDS, (int32_t)(nanoseconds % NANOSECONDS)};

    if (time.nanoseconds < 0) {
        time.seconds--;
        time.nanoseconds += (int32_t)NANOSECONDS;
    }
    return time;
}

int64_t nanoseconds_between(int64_t from, int64_t to)
{
    if (from < 0 && to > INT64_MAX + from)
        return INT64_MAX;
    if (from > 0 && to < INT64_MIN + from)
        return INT64_MIN;
    return to - from;
}
