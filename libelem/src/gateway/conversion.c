#include "gateway/conversion.h"

#include "base/hash.h"
#include "mail/date.h"
#include "mixer/values.h"

#include <inttypes.h>
#include <stdlib.h>

conversion conversion_new(const gateway *gw, elem_octets input, elem_time now,
                          const gateway_listener *listener)
{
    return (conversion){.gw = gw,
                        .listener = listener,
                        .now = now,
                        .last_id = hash_octets((uint64_t)now.seconds, input)};
}

void conversion_clear(conversion *c)
{
    type_set_clear(&c->types);
}

void remark(conversion *c, remark_kind kind, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    char *text = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    if (!c->is_refused)
        c->listener->remark(kind, text, c->listener->context);
    c->is_refused |= kind == REMARK_REFUSAL;
    g_free(text);
}

void deliver(const conversion *c, const GString *apdu)
{
    if (!c->is_refused)
        c->listener->apdu(octets_of_buffer(apdu), c->listener->context);
}

GString *append_new_id(conversion *c, GString *out)
{
    c->last_id = hash_number(c->last_id, 1);
    g_string_append_printf(out, "%016" PRIX64, c->last_id);
    return out;
}

/* Section 3.3.5. */
static void put_time(GString *out, int tag, const calendar_time *local, bool with_century)
{
    size_t start = out->len;

    if (with_century)
        g_string_append_printf(out, "%02u", local->year / 100);
    g_string_append_printf(out, "%02u%02u%02u%02u%02u%02u%c%02d%02d", local->year % 100,
                           local->month, local->day, local->hour, local->minute,
                           MIN(local->second, 59), local->zone < 0 ? '-' : '+',
                           abs(local->zone) / 60, abs(local->zone) % 60);
    ber_enclose(out, start, (uint8_t)tag);
}

static bool read_between(elem_octets date, uint32_t first, uint32_t last, calendar_time *local)
{
    elem_time unused;

    return date_read_local(date, local, &unused) != DATE_UNREADABLE && local->year >= first &&
           local->year <= last && abs(local->zone) < 24 * 60;
}

bool put_time_of(GString *out, int tag, elem_octets date)
{
    calendar_time local;
    bool sound = read_between(date, 1980, 2079, &local);

    if (sound)
        put_time(out, tag, &local, false);
    return sound;
}

bool put_generalized_time(GString *out, int tag, elem_octets date)
{
    calendar_time local;
    bool sound = read_between(date, 1900, 9999, &local);

    if (sound)
        put_time(out, tag, &local, true);
    return sound;
}

void put_now(const conversion *c, GString *out, int tag)
{
    calendar_time utc = calendar_from_time(c->now);

    put_time(out, tag, &utc, false);
}

void put_ia5(GString *out, elem_octets text, size_t most)
{
    size_t start = out->len;

    for (size_t i = 0; i < MIN(text.size, most); i++)
        g_string_append_c(out, text.data[i] < 0x80 ? (char)text.data[i] : '?');
    ber_enclose(out, start, BER_IA5_STRING);
}

/* Puts `type` before what was written since `start`, and a SEQUENCE around both. */
static void wrap_typed(GString *out, size_t start, GString *type)
{
    if (out->len > start)
        ber_wrap(g_string_insert_len(out, (gssize)start, type->str, (gssize)type->len), start,
                 BER_SEQUENCE);
    buffer_free(type);
}

void wrap_extension(GString *out, size_t start, int number, bool is_critical)
{
    GString *type = g_string_new(NULL);

    ber_put_number(type, TAG(0), (uint32_t)number);
    if (is_critical)
        ber_put_bits(type, TAG(1), 1U << CRITICAL_FOR_DELIVERY);
    ber_wrap_any(out, start, TAG(2));
    wrap_typed(out, start, type);
}

void wrap_private_extension(GString *out, size_t start, const char *oid)
{
    GString *type = g_string_new(NULL);

    ber_put_oid(type, TAG(3), oid);
    ber_wrap_any(out, start, TAG(2));
    wrap_typed(out, start, type);
}

void wrap_heading_extension(GString *out, size_t start, const char *oid)
{
    GString *type = g_string_new(NULL);

    ber_put_oid(type, BER_OID, oid);
    wrap_typed(out, start, type);
}

void retag(GString *out, size_t start, int tag)
{
    out->str[start] = (char)(tag | BER_CONSTRUCTED);
}

bool type_set_has(const type_set *set, const char *oid)
{
    return set->extended != NULL &&
           g_ptr_array_find_with_equal_func(set->extended, oid, g_str_equal, NULL);
}

void type_set_add(type_set *set, const char *oid)
{
    if (set->extended == NULL)
        set->extended = g_ptr_array_new_with_free_func(g_free);
    if (set->extended->len < UB_TYPES && !type_set_has(set, oid))
        g_ptr_array_add(set->extended, g_strdup(oid));
}

bool type_set_read(type_set *set, elem_octets list)
{
    GString *dotted = g_string_new(NULL);
    GString *unused = g_string_new(NULL);
    bool sound = true;

    for (scanner s = {list, 0}; sound && !scan_done(&s);) {
        elem_octets item = scan_clause(&s, ',');
        int bit = information_type_of(item);

        if (bit >= 0) {
            set->built_in |= 1U << bit;
            continue;
        }
        sound = append_dotted_numbers(g_string_truncate(dotted, 0), item) > 0 &&
                ber_put_oid(unused, BER_OID, dotted->str);
        if (sound)
            type_set_add(set, dotted->str);
    }
    buffer_free(unused);
    buffer_free(dotted);
    return sound;
}

void type_set_put(const conversion *c, GString *out, const type_set *set)
{
    size_t start = out->len;

    ber_put_bits(out, TAG(0), set->built_in);

    size_t list = out->len;

    for (guint i = 0; !c->gw->of_1984 && set->extended != NULL && i < set->extended->len; i++)
        ber_put_oid(out, BER_OID, set->extended->pdata[i]);
    ber_wrap_any(out, list, TAG(4));
    ber_wrap(out, start, TAG_INFORMATION_TYPES);
}

void type_set_clear(type_set *set)
{
    g_clear_pointer(&set->extended, g_ptr_array_unref);
    set->built_in = 0;
}
