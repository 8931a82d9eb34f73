#include "impdump/filter/constant.h"

#include "base/calendar.h"

#include <arpa/inet.h>
#include <errno.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Decimal, or after 0x, 0b or 0 hexadecimal, binary or octal. */
static bool parse_unsigned(const char *text, uint64_t *number)
{
    bool is_binary = text[0] == '0' && g_ascii_tolower(text[1]) == 'b';
    const char *digits = is_binary ? text + 2 : text;
    char *end;

    errno = 0;
    *number = g_ascii_strtoull(digits, &end, is_binary ? 2 : 0);
    return g_ascii_isdigit(*digits) && *end == '\0' && errno == 0;
}

static bool parse_signed(const char *text, int64_t *integer)
{
    bool is_negative = *text == '-';
    uint64_t size;

    if (!parse_unsigned(text + is_negative, &size) || size > (uint64_t)INT64_MAX + is_negative)
        return false;
    *integer = (int64_t)(is_negative ? 0 - size : size);
    return true;
}

static bool read_named_number(filter_constant *constant, const filter_subject *subject,
                              const filter_lexer *lexer)
{
    GString *wanted = g_string_new("a number from 0 up");
    const elem_value_name *row = subject->names;

    for (; row != NULL && row->name != NULL; row++) {
        if (octets_are(octets_of_buffer(lexer->value), row->name))
            break;
        g_string_append_printf(wanted, "%s\"%s\"", row == subject->names ? ", or one of " : ", ",
                               row->name);
    }

    bool is_known = row != NULL && row->name != NULL;

    if (is_known)
        constant->value.number = row->value;
    else
        filter_expected(lexer, wanted->str);
    buffer_free(wanted);
    return is_known;
}

static bool read_number(filter_constant *constant, const filter_subject *subject,
                        const filter_lexer *lexer)
{
    const char *text = lexer->value->str;
    bool is_word = lexer->token == FILTER_WORD;

    if (lexer->token == FILTER_CHARACTER) {
        constant->value.number = (uint8_t)*text;
        return true;
    }
    if (subject->type == ELEM_TYPE_INT)
        return (is_word && parse_signed(text, &constant->value.integer)) ||
               filter_expected(lexer, "a whole number");
    return (is_word && parse_unsigned(text, &constant->value.number)) ||
           read_named_number(constant, subject, lexer);
}

static bool parse_boolean(const GString *text, uint64_t *truth)
{
    static const char *const words[] = {"false", "true", NULL};
    int index = text_keyword(octets_of_buffer(text), words);

    if (index < 0 && !parse_unsigned(text->str, truth))
        return false;
    *truth = index >= 0 ? (uint64_t)index : *truth != 0;
    return true;
}

/* Pairs of hexadecimal digits, with or without ":", "-" or "." between them. */
static bool parse_bytes(elem_octets text, GString *out)
{
    size_t offset = octets_begin(text, "0x") ? 2 : octets_begin(text, ":");

    do {
        int octet = text_hex_pair(text, offset);

        if (octet < 0)
            return false;
        g_string_append_c(out, (char)octet);
        offset += 2;
        offset += offset + 1 < text.size && octet_in(text.data[offset], ":-.");
    } while (offset < text.size);
    return true;
}

/* An address, perhaps with "/" and the length of a prefix. */
static bool parse_address(filter_constant *constant, const GString *text, int family)
{
    uint8_t address[sizeof(struct in6_addr)];
    size_t size = family == AF_INET ? sizeof(struct in_addr) : sizeof address;
    size_t slash = octets_find(octets_of_buffer(text), 0, '/');
    char *spelled = g_strndup(text->str, slash);
    uint64_t prefix = 8 * size;
    bool is_sound = inet_pton(family, spelled, address) == 1;

    g_free(spelled);
    if (!is_sound ||
        (slash < text->len &&
         !text_to_uint(octets_from(octets_of_buffer(text), slash + 1), &prefix)) ||
        prefix > 8 * size)
        return false;
    constant->octets = buffer_of(octets_of(address, size));
    constant->prefix = (uint32_t)prefix;
    return true;
}

static bool parse_seconds(elem_octets text, int64_t *nanoseconds)
{
    bool is_negative = octets_begin(text, "-");
    size_t dot = octets_find(text, 0, '.');
    scanner decimals = {octets_from(text, dot + 1), 0};
    int64_t fraction = 0;
    uint64_t seconds;

    if (!text_to_uint(octets_at(text, span_between(is_negative, dot)), &seconds) ||
        seconds >= INT64_MAX / NANOSECONDS ||
        (dot < text.size &&
         !(scan_fraction(&decimals, NANOSECONDS, &fraction) && scan_done(&decimals))))
        return false;
    *nanoseconds = ((int64_t)seconds * NANOSECONDS + fraction) * (is_negative ? -1 : 1);
    return true;
}

/* "2026-01-31", or "Jan 31, 2026" as -T fields prints it. */
static bool scan_date(scanner *s, calendar_time *local)
{
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul",
                                         "Aug", "Sep", "Oct", "Nov", "Dec", NULL};

    if (scan_digits(s, 4, 4, &local->year))
        return scan_any(s, "-") && scan_digits(s, 1, 2, &local->month) && scan_any(s, "-") &&
               scan_digits(s, 1, 2, &local->day);
    local->month = (uint32_t)(text_keyword(scan_between(s, " "), months) + 1);
    while (scan_any(s, " "))
        continue;
    return scan_digits(s, 1, 2, &local->day) && scan_any(s, ",") && scan_any(s, " ") &&
           scan_digits(s, 4, 4, &local->year);
}

/* What is left out at the end of "hh:mm:ss.fff" is 0. */
static bool scan_time_of_day(scanner *s, calendar_time *local)
{
    int64_t fraction = 0;

    if (scan_any(s, " T") && scan_digits(s, 1, 2, &local->hour) && scan_any(s, ":") &&
        !(scan_digits(s, 2, 2, &local->minute) &&
          (!scan_any(s, ":") || (scan_digits(s, 2, 2, &local->second) &&
                                 (!scan_any(s, ".") || scan_fraction(s, NANOSECONDS, &fraction))))))
        return false;
    local->nanosecond = (uint32_t)fraction;
    return true;
}

static bool parse_zone(elem_octets text, int32_t *zone)
{
    scanner s = {text, 0};
    char sign = scan_any(&s, "+-");
    uint32_t hours;
    uint32_t minutes = 0;

    if (sign == '\0')
        return octets_are(text, "Z") || octets_are(text, "UTC");
    if (!scan_digits(&s, 2, 2, &hours) || hours > 23)
        return false;
    if ((scan_any(&s, ":") || !scan_done(&s)) && !(scan_digits(&s, 2, 2, &minutes) && minutes < 60))
        return false;
    *zone = (int32_t)(hours * 60 + minutes) * (sign == '-' ? -1 : 1);
    return scan_done(&s);
}

/* Without a zone it is local time, as in Wireshark. */
static bool parse_time(elem_octets text, elem_time *time)
{
    scanner s = {text, 0};
    calendar_time local = {0};

    if (!scan_date(&s, &local) || !scan_time_of_day(&s, &local))
        return false;

    elem_octets zone = text_trim(scan_rest(&s));

    if ((zone.size > 0 && !parse_zone(zone, &local.zone)) || !calendar_to_time(&local, time))
        return false;
    if (zone.size == 0) {
        GTimeZone *here = g_time_zone_new_local();
        gint64 seconds = time->seconds;
        gint interval = g_time_zone_adjust_time(here, G_TIME_TYPE_DAYLIGHT, &seconds);

        time->seconds = seconds - g_time_zone_get_offset(here, interval);
        g_time_zone_unref(here);
    }
    return true;
}

bool constant_read(filter_constant *constant, const filter_subject *subject,
                   const filter_lexer *lexer)
{
    elem_octets text = octets_of_buffer(lexer->value);
    elem_value *value = &constant->value;

    if (subject->is_ipv6)
        return parse_address(constant, lexer->value, AF_INET6) ||
               filter_expected(lexer, "an IPv6 address, such as 2001:db8::1 or 2001:db8::/32");
    switch (subject->type) {
    case ELEM_TYPE_BOOLEAN:
        return parse_boolean(lexer->value, &value->number) ||
               filter_expected(lexer, "true or false");
    case ELEM_TYPE_IPV4:
        return parse_address(constant, lexer->value, AF_INET) ||
               filter_expected(lexer, "an IPv4 address, such as 192.0.2.1 or 192.0.2.0/24");
    case ELEM_TYPE_TIME:
        return parse_time(text, &value->time) ||
               filter_expected(lexer, "a time in quotes, such as \"2026-01-01 11:00:00Z\"");
    case ELEM_TYPE_DURATION:
        return parse_seconds(text, &value->integer) ||
               filter_expected(lexer, "seconds, such as 90 or 0.5");
    case ELEM_TYPE_PROTOCOL:
    case ELEM_TYPE_BYTES:
    case ELEM_TYPE_STRING:
        if (subject->type == ELEM_TYPE_STRING || lexer->token != FILTER_WORD) {
            constant->octets = buffer_of(text);
            return true;
        }
        constant->octets = g_string_new(NULL);
        return parse_bytes(text, constant->octets) ||
               filter_expected(lexer, "octets such as 0a:1b, or a text in quotes");
    default:
        return read_number(constant, subject, lexer);
    }
}

void constant_clear(filter_constant *constant)
{
    g_clear_pointer(&constant->octets, buffer_free);
}

static int compare_prefixes(const uint8_t *address, const filter_constant *constant)
{
    const uint8_t *network = (const uint8_t *)constant->octets->str;
    size_t whole = constant->prefix / 8;
    unsigned spare = 8 - constant->prefix % 8;
    int order = memcmp(address, network, whole);

    return order != 0 || spare == 8 ? order
                                    : COMPARE(address[whole] >> spare, network[whole] >> spare);
}

/* Texts are ordered as in a dictionary. Of other octets, Wireshark puts the fewer first. */
static int compare_octets(elem_type type, elem_octets left, elem_octets right)
{
    size_t shared = MIN(left.size, right.size);
    int by_size = COMPARE(left.size, right.size);
    int by_content = shared > 0 ? memcmp(left.data, right.data, shared) : 0;

    return by_content == 0 || (type != ELEM_TYPE_STRING && by_size != 0) ? by_size : by_content;
}

int constant_compare(const filter_subject *subject, elem_value value,
                     const filter_constant *constant)
{
    const elem_value *other = &constant->value;
    uint8_t address[sizeof(struct in_addr)];

    switch (subject->type) {
    case ELEM_TYPE_IPV4:
        put_number(address, value.number, sizeof address);
        return compare_prefixes(address, constant);
    case ELEM_TYPE_BYTES:
    case ELEM_TYPE_STRING:
        return subject->is_ipv6 ? compare_prefixes(value.octets.data, constant)
                                : compare_octets(subject->type, value.octets,
                                                 octets_of_buffer(constant->octets));
    case ELEM_TYPE_TIME:
        return value.time.seconds != other->time.seconds
                   ? COMPARE(value.time.seconds, other->time.seconds)
                   : COMPARE(value.time.nanoseconds, other->time.nanoseconds);
    case ELEM_TYPE_INT:
    case ELEM_TYPE_DURATION:
        return COMPARE(value.integer, other->integer);
    case ELEM_TYPE_BOOLEAN:
        return COMPARE(value.number != 0, other->number != 0);
    default:
        return COMPARE(value.number, other->number);
    }
}
