#include "x400/or_names.h"

#include "codec/ber_write.h"
#include "mixer/psap.h"
#include "mixer/std_or.h"
#include "mixer/values.h"
#include "x400/mapping.h"

/* Members of the standard attributes. */
enum {
    NETWORK_ADDRESS = TAG(0),
    TERMINAL_IDENTIFIER,
    PRIVATE_DOMAIN,
    ORGANIZATION,
    NUMERIC_USER,
    PERSON,
    UNITS
};

/* The numbers of the extension attributes. Those of postal addresses go on as their keys do. */
enum {
    COMMON_NAME = 1,
    TELETEX_COMMON_NAME,
    TELETEX_ORGANIZATION,
    TELETEX_PERSON,
    TELETEX_UNITS,
    TELETEX_DEFINED,
    FIRST_POSTAL,
    NETWORK = 22,
    TERMINAL_TYPE
};

/* In the order of their SEQUENCE. */
static const struct {
    or_key key;
    int tag;
} single[] = {{OR_C, TAG_COUNTRY},        {OR_ADMD, TAG_ADMD},
              {OR_X121, NETWORK_ADDRESS}, {OR_T_ID, TERMINAL_IDENTIFIER},
              {OR_PRMD, PRIVATE_DOMAIN},  {OR_O, ORGANIZATION},
              {OR_UA_ID, NUMERIC_USER}};

/* By their tags. */
static const or_key name_parts[] = {OR_S, OR_G, OR_I, OR_GQ};

static GString *text_of(ber_value string)
{
    return ber_append_string(g_string_new(NULL), string);
}

/* Gives a form to `partner` if that lacks it, and otherwise to a new attribute. */
static or_attribute *take(or_address *address, or_attribute *partner, or_key key, ber_value string,
                          bool is_teletex)
{
    if (!ber_present(string))
        return NULL;
    if (partner == NULL || (is_teletex ? partner->teletex : partner->printable) != NULL)
        partner = or_add(address, key);
    *(is_teletex ? &partner->teletex : &partner->printable) = text_of(string);
    return partner;
}

static void take_one(or_address *address, or_key key, ber_value string, bool is_teletex)
{
    take(address, or_find(address, key, 0), key, string, is_teletex);
}

static void take_person(or_address *address, ber_value person, bool is_teletex)
{
    for (int i = 0; i < (int)G_N_ELEMENTS(name_parts); i++)
        take_one(address, name_parts[i], ber_member(person, TAG(i)), is_teletex);
}

static void take_units(or_address *address, ber_value units, bool is_teletex)
{
    size_t index = 0;

    BER_EACH (unit, units)
        take(address, index < OR_MOST_REPEATS ? or_find(address, OR_OU, index++) : NULL, OR_OU,
             unit, is_teletex);
}

static void take_defined(or_address *address, ber_value list, bool is_teletex)
{
    size_t index = 0;

    BER_EACH (pair, list) {
        GString *type = text_of(ber_first(pair));
        or_attribute *partner =
            is_teletex && index++ < OR_MOST_REPEATS ? or_find_defined(address, type->str) : NULL;
        or_attribute *attribute =
            take(address, partner, OR_DD, ber_after(ber_first(pair)), is_teletex);

        if (attribute != NULL && attribute->type == NULL)
            attribute->type = type;
        else
            buffer_free(type);
    }
}

static void take_postal(or_address *address, or_key key, ber_value value)
{
    if (or_keys[key].encoding == ENCODING_PRINTABLE) {
        take_one(address, key, value, false);
        return;
    }
    take_one(address, key, ber_member(value, BER_PRINTABLE_STRING), false);
    if (key == OR_PD_ADDRESS && ber_present(ber_member(value, BER_SEQUENCE))) {
        GString *lines = or_add_printable(address, key, NO_OCTETS)->printable;

        BER_EACH (line, ber_member(value, BER_SEQUENCE))
            ber_append_string(g_string_append(lines, lines->len > 0 ? "|" : ""), line);
    }
    take_one(address, key, ber_member(value, BER_TELETEX_STRING), true);
}

static void take_extension(or_address *address, int64_t number, ber_value value)
{
    switch (number) {
    case COMMON_NAME:
    case TELETEX_COMMON_NAME:
        take_one(address, OR_CN, value, number == TELETEX_COMMON_NAME);
        break;
    case TELETEX_ORGANIZATION:
        take_one(address, OR_O, value, true);
        break;
    case TELETEX_PERSON:
        take_person(address, value, true);
        break;
    case TELETEX_UNITS:
        take_units(address, value, true);
        break;
    case TELETEX_DEFINED:
        take_defined(address, value, true);
        break;
    case NETWORK:
        if (ber_tag(value) == TAG(0)) {
            psap_append(or_add_printable(address, OR_NET_PSAP, NO_OCTETS)->printable, value);
            break;
        }
        take_one(address, OR_NET_NUM, ber_member(value, TAG(0)), false);
        take_one(address, OR_NET_SUB, ber_member(value, TAG(1)), false);
        break;
    case TERMINAL_TYPE:
        std_or_append_terminal_type(or_add_printable(address, OR_T_TY, NO_OCTETS)->printable,
                                    ber_number(value, 0));
        break;
    default:
        take_postal(address, (or_key)(OR_PD_SERVICE + number - FIRST_POSTAL), value);
        break;
    }
}

or_address *or_name_read(ber_value name, ber_value *unknown)
{
    or_address *address = or_address_new();
    ber_value standard = ber_first(name);
    uint32_t seen = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(single); i++)
        take(address, NULL, single[i].key, ber_member(standard, single[i].tag), false);
    take_person(address, ber_member(standard, PERSON), false);
    take_units(address, ber_member(standard, UNITS), false);
    if (ber_tag(ber_after(standard)) == BER_SEQUENCE)
        take_defined(address, ber_after(standard), false);
    BER_EACH (attribute, ber_member(name, BER_SET)) {
        int64_t number = ber_number(ber_member(attribute, TAG(0)), 0);

        if (number >= COMMON_NAME && number <= TERMINAL_TYPE && (seen >> number & 1) == 0) {
            seen |= 1U << number;
            take_extension(address, number, ber_first(ber_member(attribute, TAG(1))));
        } else if (unknown != NULL) {
            *unknown = attribute;
        }
    }
    or_simplify(address);
    return address;
}

or_address *global_domain_read(ber_value domain)
{
    or_address *address = or_address_new();
    ber_value admd = ber_member(domain, TAG_ADMD);

    take(address, NULL, OR_C, ber_member(domain, TAG_COUNTRY), false);
    or_add(address, OR_ADMD)->printable = text_of(admd);
    take(address, NULL, OR_PRMD, ber_after(admd), false);
    return address;
}

static const GString *printable_of(const or_address *address, or_key key)
{
    const or_attribute *attribute = or_find(address, key, 0);

    return attribute != NULL ? attribute->printable : NULL;
}

static void put_text(GString *out, int tag, const GString *text)
{
    if (text != NULL)
        ber_put(out, tag, octets_of_buffer(text));
}

/* RFC 2156 section 4.1.1: digits alone are a NumericString. */
static void put_choice(GString *out, const GString *text)
{
    bool is_numeric = text != NULL && text->len > 0 && strspn(text->str, "0123456789") == text->len;

    put_text(out, is_numeric ? BER_NUMERIC_STRING : BER_PRINTABLE_STRING, text);
}

static void put_tagged_choice(GString *out, int tag, const GString *text)
{
    size_t start = out->len;

    put_choice(out, text);
    ber_wrap_any(out, start, tag);
}

void global_domain_put(GString *out, const or_address *address)
{
    size_t start = out->len;

    put_tagged_choice(out, TAG_COUNTRY, printable_of(address, OR_C));
    put_tagged_choice(out, TAG_ADMD, printable_of(address, OR_ADMD));
    put_choice(out, printable_of(address, OR_PRMD));
    ber_wrap(out, start, TAG_GLOBAL_DOMAIN);
}

/* In the teletex form of a whole, a part that has only a printable form keeps that. */
static const GString *form_of(const or_attribute *attribute, bool is_teletex)
{
    return is_teletex && attribute->teletex != NULL ? attribute->teletex : attribute->printable;
}

static void put_person(GString *out, int tag, const or_address *address, bool is_teletex)
{
    size_t start = out->len;
    bool is_needed = !is_teletex && printable_of(address, OR_S) != NULL;

    for (int i = 0; i < (int)G_N_ELEMENTS(name_parts); i++) {
        const or_attribute *part = or_find(address, name_parts[i], 0);

        is_needed |= is_teletex && part != NULL && part->teletex != NULL;
        put_text(out, TAG(i), part != NULL ? form_of(part, is_teletex) : NULL);
    }
    ber_wrap_any(g_string_truncate(out, is_needed ? out->len : start), start, tag);
}

static void put_units(GString *out, int tag, const or_address *address, bool is_teletex)
{
    size_t start = out->len;
    bool is_needed = !is_teletex;

    OR_EACH (unit, address) {
        if (unit->key != OR_OU)
            continue;
        is_needed =
            is_teletex ? is_needed || unit->teletex != NULL : is_needed && unit->printable != NULL;
        put_text(out, is_teletex ? BER_TELETEX_STRING : BER_PRINTABLE_STRING,
                 form_of(unit, is_teletex));
    }
    ber_wrap_any(g_string_truncate(out, is_needed ? out->len : start), start, tag);
}

static void put_defined(GString *out, const or_address *address, bool is_teletex)
{
    size_t list = out->len;
    int tag = is_teletex ? BER_TELETEX_STRING : BER_PRINTABLE_STRING;

    OR_EACH (attribute, address) {
        const GString *value = is_teletex ? attribute->teletex : attribute->printable;
        size_t start = out->len;

        if (attribute->key != OR_DD || value == NULL)
            continue;
        put_text(out, tag, attribute->type);
        put_text(out, tag, value);
        ber_wrap(out, start, BER_SEQUENCE);
    }
    ber_wrap_any(out, list, BER_SEQUENCE);
}

static void put_postal(GString *out, const or_attribute *attribute)
{
    size_t start = out->len;

    if (attribute->key == OR_PD_C || attribute->key == OR_PD_CODE) {
        put_choice(out, attribute->printable);
        return;
    }
    if (attribute->key == OR_PD_ADDRESS && attribute->printable != NULL) {
        for (scanner lines = {octets_of_buffer(attribute->printable), 0}; !scan_done(&lines);)
            ber_put(out, BER_PRINTABLE_STRING, scan_between(&lines, "|"));
        ber_wrap(out, start, BER_SEQUENCE);
    } else {
        put_text(out, BER_PRINTABLE_STRING, attribute->printable);
    }
    put_text(out, BER_TELETEX_STRING, attribute->teletex);
    if (attribute->key != OR_PD_SERVICE)
        ber_wrap(out, start, BER_SET);
}

static void put_network(GString *out, const or_address *address)
{
    const GString *psap = printable_of(address, OR_NET_PSAP);
    size_t start = out->len;

    if (psap != NULL)
        psap_put(out, octets_of_buffer(psap));
    put_text(out, TAG(0), printable_of(address, OR_NET_NUM));
    put_text(out, TAG(1), printable_of(address, OR_NET_SUB));
    ber_wrap_any(out, start, psap != NULL ? TAG(0) : BER_SEQUENCE);
}

/* Writes the value of an extension attribute, if the address has one for it. */
static void put_extension_value(GString *out, const or_address *address, int number)
{
    const or_attribute *attribute;

    switch (number) {
    case COMMON_NAME:
        put_text(out, BER_PRINTABLE_STRING, printable_of(address, OR_CN));
        break;
    case TELETEX_COMMON_NAME:
    case TELETEX_ORGANIZATION:
        attribute = or_find(address, number == TELETEX_COMMON_NAME ? OR_CN : OR_O, 0);
        put_text(out, BER_TELETEX_STRING, attribute != NULL ? attribute->teletex : NULL);
        break;
    case TELETEX_PERSON:
        put_person(out, BER_SET, address, true);
        break;
    case TELETEX_UNITS:
        put_units(out, BER_SEQUENCE, address, true);
        break;
    case TELETEX_DEFINED:
        put_defined(out, address, true);
        break;
    case NETWORK:
        put_network(out, address);
        break;
    case TERMINAL_TYPE:
        if ((attribute = or_find(address, OR_T_TY, 0)) != NULL)
            ber_put_number(out, BER_INTEGER,
                           (uint32_t)labelled_number(octets_of_buffer(attribute->printable)));
        break;
    default:
        if ((attribute = or_find(address, (or_key)(OR_PD_SERVICE + number - FIRST_POSTAL), 0)) !=
            NULL)
            put_postal(out, attribute);
        break;
    }
}

static void put_extensions(GString *out, const or_address *address)
{
    size_t list = out->len;

    for (int number = COMMON_NAME; number <= TERMINAL_TYPE; number++) {
        size_t start = out->len;

        ber_put_number(out, TAG(0), (uint32_t)number);

        size_t value = out->len;

        put_extension_value(out, address, number);
        ber_wrap_any(out, value, TAG(1));
        ber_wrap_any(g_string_truncate(out, out->len > value ? out->len : start), start,
                     BER_SEQUENCE);
    }
    ber_wrap_any(out, list, BER_SET);
}

void or_name_put(GString *out, int tag, const or_address *address)
{
    size_t start = out->len;

    for (size_t i = 0; i < G_N_ELEMENTS(single); i++)
        (single[i].key <= OR_PRMD ? put_tagged_choice : put_text)(
            out, single[i].tag, printable_of(address, single[i].key));
    put_person(out, PERSON, address, false);
    put_units(out, UNITS, address, false);
    ber_wrap(out, start, BER_SEQUENCE);
    put_defined(out, address, false);
    put_extensions(out, address);
    ber_wrap(out, start, tag);
}
