#include "mail/date.h"

#include "base/scan.h"
#include "mail/token.h"
#include "mail/zone.h"

#include <stdlib.h>

const char *const date_months[] = {"January",  "February", "March",  "April",     "May",
                                   "June",     "July",     "August", "September", "October",
                                   "November", "December", NULL};
const char *const date_weekdays[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                     "Friday", "Saturday", "Sunday",    NULL};

static elem_octets scan_letters(scanner *s)
{
    return scan_token(s, "0123456789+-,:");
}

/* Matches one of `names`, whole or by its first three letters. Returns its number from 1, or 0. */
static uint32_t scan_name(scanner *s, const char *const *names)
{
    scanner ahead = *s;
    elem_octets word = scan_letters(&ahead);

    for (uint32_t i = 0; word.size >= 3 && names[i] != NULL; i++) {
        if (octets_are(word, names[i]) ||
            (word.size == 3 && g_ascii_strncasecmp((const char *)word.data, names[i], 3) == 0)) {
            *s = ahead;
            return i + 1;
        }
    }
    return 0;
}

static bool scan_number(scanner *s, size_t least, size_t most, uint32_t *value)
{
    return scan_gap(s) && scan_digits(s, least, most, value);
}

uint32_t date_full_year(uint32_t year, size_t digits)
{
    if (digits >= 4)
        return year;
    return year + (digits == 2 && year < 50 ? 2000 : 1900);
}

static bool scan_year(scanner *s, uint32_t *year)
{
    scan_gap(s);

    size_t start = s->position;

    if (!scan_digits(s, 2, 4, year))
        return false;
    *year = date_full_year(*year, s->position - start);
    return true;
}

int date_half_day(elem_octets word)
{
    static const char *const halves[] = {"AM", "PM", "a.m.", "p.m.", NULL};

    return text_keyword(word, halves) % 2;
}

static bool scan_clock(scanner *s, calendar_time *local)
{
    return scan_number(s, 1, 2, &local->hour) && scan_mark(s, ":") &&
           scan_number(s, 2, 2, &local->minute) &&
           (!scan_mark(s, ":") || scan_number(s, 2, 2, &local->second));
}

/* Returns the form that the zone gives a date. A name that is unknown is consumed too. */
static date_form scan_any_zone(scanner *s, int32_t *minutes)
{
    elem_octets name = scan_letters(s);
    const zone *named = zone_named(name);
    scanner ahead = *s;
    char sign = scan_mark(&ahead, "+-");
    uint32_t offset;

    if (date_half_day(name) >= 0)
        return DATE_UNREADABLE;
    if (sign != '\0' && scan_digits(&ahead, 4, 4, &offset) && offset % 100 < 60) {
        *minutes = (sign == '-' ? -1 : 1) * (int32_t)(offset / 100 * 60 + offset % 100);
        *s = ahead;
        return name.size == 0 ? DATE_SOUND : DATE_NONSTANDARD;
    }
    if (named == NULL)
        return DATE_NO_ZONE;
    *minutes = named->minutes;
    return named->is_standard ? DATE_SOUND : DATE_NONSTANDARD;
}

static date_form scan_ctime(scanner *s, calendar_time *local)
{
    /* date(1) puts a zone before the year, and others after it. */
    return scan_number(s, 1, 2, &local->day) && scan_clock(s, local) &&
                   scan_any_zone(s, &local->zone) != DATE_UNREADABLE &&
                   scan_year(s, &local->year) && scan_any_zone(s, &local->zone) != DATE_UNREADABLE
               ? DATE_CTIME
               : DATE_UNREADABLE;
}

/* RFC 850 joins the day, the month and the year with hyphens. */
static date_form scan_usual(scanner *s, calendar_time *local)
{
    if (!scan_number(s, 1, 2, &local->day))
        return DATE_UNREADABLE;
    scan_mark(s, "-");
    local->month = scan_name(s, date_months);
    scan_mark(s, "-");
    if (!scan_year(s, &local->year) || !scan_clock(s, local))
        return DATE_UNREADABLE;
    return scan_any_zone(s, &local->zone);
}

date_form date_read_local(elem_octets text, calendar_time *local, elem_time *time)
{
    scanner s = {text, 0};

    if (scan_name(&s, date_weekdays) != 0)
        scan_mark(&s, ",");
    *local = (calendar_time){.month = scan_name(&s, date_months)};

    date_form form = local->month != 0 ? scan_ctime(&s, local) : scan_usual(&s, local);

    return !scan_gap(&s) && calendar_to_time(local, time) ? form : DATE_UNREADABLE;
}

date_form date_read(elem_octets text, elem_time *time)
{
    calendar_time local;

    return date_read_local(text, &local, time);
}

void date_append(GString *out, const calendar_time *local)
{
    GDate date;

    g_date_clear(&date, 1);
    g_date_set_dmy(&date, (GDateDay)local->day, (GDateMonth)local->month, (GDateYear)local->year);
    g_string_append_printf(out, "%.3s, %u %.3s %04u %02u:%02u:%02u %c%02d%02d",
                           date_weekdays[g_date_get_weekday(&date) - G_DATE_MONDAY], local->day,
                           date_months[local->month - 1], local->year, local->hour, local->minute,
                           local->second, local->zone < 0 ? '-' : '+', abs(local->zone) / 60,
                           abs(local->zone) % 60);
}
