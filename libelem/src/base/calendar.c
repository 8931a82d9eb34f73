#include "base/calendar.h"

enum {
    NOT_DIGITS = 1 << 16,
    DAY = 86400,
    EPOCH_DAY = 719163, /* 1970-01-01, as GDate numbers it */
    LAST_DAY = 3652059  /* 9999-12-31 */
};

/* GDate is too slow for this: each stamp in a bag has a date. */
bool calendar_to_time(const calendar_time *local, elem_time *time)
{
    static const uint16_t days_before[] = {0,   31,  59,  90,  120, 151, 181,
                                           212, 243, 273, 304, 334, 365};
    uint32_t past = local->year - 1;
    uint32_t month = local->month - 1;
    bool is_leap = local->year % 4 == 0 && (local->year % 100 != 0 || local->year % 400 == 0);

    if (past >= 9999 || month >= 12 || local->hour > 23 || local->minute > 59 ||
        local->second > 60 ||
        local->day - 1 >=
            (uint32_t)(days_before[month + 1] - days_before[month] + (is_leap && month == 1)))
        return false;

    uint32_t day = past * 365 + past / 4 - past / 100 + past / 400 + days_before[month] +
                   (is_leap && month > 1) + local->day;
    int64_t minutes = (int64_t)local->hour * 60 + local->minute - local->zone;

    time->seconds = ((int64_t)day - EPOCH_DAY) * DAY + minutes * 60 + local->second;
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

/* The number that two digits spell, or else NOT_DIGITS. */
static uint32_t digit_pair(const uint8_t *p)
{
    uint32_t tens = (uint32_t)p[0] - '0';
    uint32_t units = (uint32_t)p[1] - '0';

    return tens < 10 && units < 10 ? tens * 10 + units : NOT_DIGITS;
}

bool scan_zone(scanner *s, int32_t *zone)
{
    const size_t size = sizeof "+hh:mm" - 1;
    elem_octets rest = scan_rest(s);
    const uint8_t *p = rest.data;

    if (rest.size < size || (p[0] != '+' && p[0] != '-') || digit_pair(p + 1) > 23 || p[3] != ':' ||
        digit_pair(p + 4) > 59)
        return false;
    *zone = (p[0] == '-' ? -1 : 1) * (int32_t)(digit_pair(p + 1) * 60 + digit_pair(p + 4));
    s->position += size;
    return true;
}

bool scan_date_and_minute(scanner *s, const char *separators, calendar_time *local)
{
    const size_t size = sizeof "yyyy-mm-ddThh:mm" - 1;
    elem_octets rest = scan_rest(s);
    const uint8_t *p = rest.data;

    if (rest.size < size || p[4] != '-' || p[7] != '-' || !octet_in(p[10], separators) ||
        p[13] != ':')
        return false;
    local->year = digit_pair(p) * 100 + digit_pair(p + 2);
    local->month = digit_pair(p + 5);
    local->day = digit_pair(p + 8);
    local->hour = digit_pair(p + 11);
    local->minute = digit_pair(p + 14);
    if ((local->year | local->month | local->day | local->hour | local->minute) >= NOT_DIGITS)
        return false;
    s->position += size;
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

static void put_digits(char *at, uint32_t value, size_t width)
{
    for (size_t i = width; i > 0; i--, value /= 10)
        at[i - 1] = (char)('0' + value % 10);
}

static void append_fraction(GString *out, uint32_t nanoseconds)
{
    char text[] = ".123456789";
    size_t width = sizeof text - 2;

    if (nanoseconds == 0)
        return;
    for (; nanoseconds % 10 == 0; nanoseconds /= 10)
        width--;
    put_digits(text + 1, nanoseconds, width);
    append_octets(out, octets_of(text, 1 + width));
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
    char text[] = "yyyy-mm-ddThh:mm:ss";

    put_digits(text, utc.year, 4);
    put_digits(text + 5, utc.month, 2);
    put_digits(text + 8, utc.day, 2);
    put_digits(text + 11, utc.hour, 2);
    put_digits(text + 14, utc.minute, 2);
    put_digits(text + 17, utc.second, 2);
    append_octets(out, octets_of(text, sizeof text - 1));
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
