/* Dates that follow no standard. Their parts are told apart by form, and not by place. */
#include "mail/date.h"
#include "mail/token.h"
#include "mail/zone.h"

enum {
    FARTHEST_EAST = 1400 /* in hours and minutes */
};

typedef struct loose_date {
    scanner s;
    calendar_time local; /* a year, month or day of 0 has not been seen */
    bool has_clock;
    bool has_offset;
    const zone *named;
    bool is_summer; /* "DST" follows the name */
} loose_date;

typedef struct number {
    uint32_t value;
    size_t digits;
} number;

static number scan_whole_number(scanner *s)
{
    size_t start = s->position;
    number found;

    scan_digits(s, 0, 9, &found.value);
    found.digits = s->position - start;
    return found;
}

/* Matches `separator` with the digits after it, or nothing. */
static number scan_after(scanner *s, char separator)
{
    scanner ahead = *s;
    number found =
        scan_any(&ahead, (const char[]){separator, '\0'}) ? scan_whole_number(&ahead) : (number){0};

    if (found.digits > 0)
        *s = ahead;
    return found;
}

static bool has_date(const loose_date *self)
{
    return self->local.year != 0 && self->local.month != 0 && self->local.day != 0;
}

static bool take_clock(loose_date *self, number hour, number minute, number second)
{
    int64_t fraction;

    if (self->has_clock || hour.digits > 2 || minute.digits > 2 || second.digits > 2)
        return false;
    self->has_clock = true;
    self->local.hour = hour.value;
    self->local.minute = minute.value;
    self->local.second = second.value;
    if (scan_any(&self->s, "."))
        scan_fraction(&self->s, 0, &fraction);
    return true;
}

/* With the year last, dots put the day first. Otherwise only the values can tell which it is. */
static bool take_numeric_date(loose_date *self, const number *parts, char separator)
{
    bool year_first = parts[0].digits == 4;
    bool day_first = separator == '.' || parts[0].value > 12;
    number year = parts[year_first ? 0 : 2];

    if (self->local.month != 0 || self->local.day != 0 || self->local.year != 0 ||
        (!year_first && year.digits != 4 && (year.digits != 2 || year.value <= 31)) ||
        (!year_first && !day_first && parts[1].value <= 12 && parts[1].value != parts[0].value))
        return false;
    self->local.year = date_full_year(year.value, year.digits);
    self->local.month = parts[year_first || day_first ? 1 : 0].value;
    self->local.day = parts[year_first ? 2 : (day_first ? 0 : 1)].value;
    return has_date(self);
}

static bool read_number(loose_date *self)
{
    number parts[3] = {scan_whole_number(&self->s)};
    scanner ahead = self->s;
    char separator = scan_any(&ahead, ":./-");

    ahead = self->s;
    parts[1] = scan_after(&ahead, separator);
    parts[2] = scan_after(&ahead, separator);
    if (parts[1].digits > 0 && (separator == ':' || (separator == '.' && has_date(self)))) {
        self->s = ahead;
        return take_clock(self, parts[0], parts[1], parts[2]);
    }
    if (parts[2].digits > 0) {
        self->s = ahead;
        return take_numeric_date(self, parts, separator);
    }
    if (self->local.day == 0 && parts[0].digits <= 2) {
        self->local.day = parts[0].value;
        return parts[0].value > 0;
    }
    if (self->local.year != 0 || parts[0].digits < 2 || parts[0].digits > 4)
        return false;
    self->local.year = date_full_year(parts[0].value, parts[0].digits);
    return true;
}

/* "+2", "+02", "+200", "+0200" or "+02:00". One of more digits gives no zone. */
static bool read_offset(loose_date *self, char sign)
{
    number hours = scan_whole_number(&self->s);
    uint32_t minutes = scan_after(&self->s, ':').value;

    if (hours.digits > 4)
        return true;
    if (hours.digits > 2) {
        minutes = hours.value % 100;
        hours.value /= 100;
    }
    if (hours.value > 23 || minutes > 59)
        return false;
    if (!self->has_offset)
        self->local.zone = (sign == '-' ? -1 : 1) * (int32_t)(hours.value * 60 + minutes);
    self->has_offset = true;
    return true;
}

/* The number, from 1, of the name that a word of three letters or more begins; or 0. */
static uint32_t number_of_name(elem_octets word, const char *const *names)
{
    for (uint32_t i = 0; word.size >= 3 && names[i] != NULL; i++) {
        if (word.size <= strlen(names[i]) &&
            g_ascii_strncasecmp((const char *)word.data, names[i], word.size) == 0)
            return i + 1;
    }
    return 0;
}

static bool read_word(loose_date *self)
{
    static const char *const fillers[] = {"T", "at", "st", "nd", "rd", "th", NULL};
    elem_octets whole = scan_token(&self->s, "0123456789+-,:/");
    elem_octets word = octets_of(whole.data, octets_find(whole, 0, '.'));
    uint32_t month = number_of_name(word, date_months);
    int half = date_half_day(whole);

    if (half >= 0) {
        if (self->local.hour <= 12)
            self->local.hour = self->local.hour % 12 + 12 * (uint32_t)half;
        return self->has_clock;
    }
    if (month != 0 && self->local.month == 0)
        self->local.month = month;
    else if (octets_are(word, "DST") || octets_are(word, "Daylight"))
        self->is_summer = true;
    else if (zone_named(word) != NULL)
        self->named = self->named != NULL ? self->named : zone_named(word);
    else if (number_of_name(word, date_weekdays) == 0 && text_keyword(word, fillers) < 0)
        return self->has_clock && word.size > 0; /* such as the name of an unknown zone */
    return true;
}

/* A comment often names the zone, which counts if nothing else gives it. */
static const zone *zone_in_comment(elem_octets text)
{
    size_t start = octets_find(text, 0, '(') + 1;

    return zone_named(
        octets_at(text, span_between(start, MAX(start, octets_find(text, start, ')')))));
}

/* Some mailers leave out the "+". No zone is so far east that it could be taken for a year. */
static bool is_at_unsigned_offset(const loose_date *self)
{
    scanner ahead = self->s;
    number found = scan_whole_number(&ahead);

    return self->has_clock && has_date(self) && !self->has_offset && self->named == NULL &&
           found.digits == 4 && found.value <= FARTHEST_EAST;
}

static bool read_part(loose_date *self)
{
    scanner ahead = self->s;
    char sign = scan_any(&ahead, "+-");

    if (sign != '\0' && (self->has_clock || has_date(self)) && !scan_done(&ahead) &&
        g_ascii_isdigit(ahead.text.data[ahead.position])) {
        self->s = ahead;
        return read_offset(self, sign);
    }
    if (scan_any(&self->s, ",./-+"))
        return true;
    if (is_at_unsigned_offset(self))
        return read_offset(self, '+');
    return g_ascii_isdigit(self->s.text.data[self->s.position]) ? read_number(self)
                                                                : read_word(self);
}

/* A first word with a comma after it is the day of the week, in whatever language. */
static void skip_weekday(scanner *s)
{
    scanner ahead = *s;
    elem_octets word = scan_token(&ahead, "0123456789,");

    if (word.size > 0 && number_of_name(word, date_months) == 0 && scan_mark(&ahead, ","))
        *s = ahead;
}

date_form date_read_loosely(elem_octets text, elem_time *time)
{
    date_form form = date_read(text, time);
    loose_date self = {.s = {text, 0}};

    if (form != DATE_UNREADABLE)
        return form;
    skip_weekday(&self.s);
    while (scan_gap(&self.s)) {
        if (!read_part(&self))
            return DATE_UNREADABLE;
    }
    if (self.named == NULL)
        self.named = zone_in_comment(text);
    if (!self.has_offset && self.named != NULL)
        self.local.zone = self.named->minutes + (self.is_summer ? 60 : 0);
    if (!calendar_to_time(&self.local, time))
        return DATE_UNREADABLE;
    return self.has_offset || self.named != NULL ? DATE_NONSTANDARD : DATE_NONSTANDARD_NO_ZONE;
}
