#include "mixer/or_attributes.h"

#include "base/scan.h"
#include "mixer/printable.h"

enum {
    LONGEST_TYPE = 8,
    LONGEST_POSTAL = 30,
    MOST_POSTAL_LINES = 6
};

const or_key_info or_keys[OR_KEYS] = {
    [OR_C] = {{"C"}, ENCODING_PRINTABLE, 3},
    [OR_ADMD] = {{"ADMD", "A"}, ENCODING_PRINTABLE, 16},
    [OR_PRMD] = {{"PRMD", "P"}, ENCODING_PRINTABLE, 16},
    [OR_O] = {{"O"}, ENCODING_EITHER, 64},
    [OR_OU] = {{"OU"}, ENCODING_EITHER, 32},
    [OR_GQ] = {{"GQ", "Q"}, ENCODING_EITHER, 3},
    [OR_S] = {{"S"}, ENCODING_EITHER, 40},
    [OR_I] = {{"I"}, ENCODING_EITHER, 5},
    [OR_G] = {{"G"}, ENCODING_EITHER, 16},
    [OR_UA_ID] = {{"UA-ID", "N-ID"}, ENCODING_NUMERIC, 32},
    [OR_T_ID] = {{"T-ID"}, ENCODING_PRINTABLE, 24},
    [OR_X121] = {{"X121", "X.121"}, ENCODING_NUMERIC, 16},
    [OR_CN] = {{"CN"}, ENCODING_EITHER, 64},
    [OR_PD_SERVICE] = {{"PD-SERVICE", "PD-SN"}, ENCODING_PRINTABLE, 16},
    [OR_PD_C] = {{"PD-C"}, ENCODING_PRINTABLE, 3},
    [OR_PD_CODE] = {{"PD-CODE", "PD-PC"}, ENCODING_PRINTABLE, 16},
    [OR_PD_OFFICE] = {{"PD-OFFICE", "PD-OF"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_OFFICE_NUM] = {{"PD-OFFICE-NUM", "PD-OFFICE NUMBER", "PD-OFN"},
                          ENCODING_EITHER,
                          LONGEST_POSTAL},
    [OR_PD_EXT_ADDRESS] = {{"PD-EXT-ADDRESS", "PD-EA"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_PN] = {{"PD-PN"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_O] = {{"PD-O"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_EXT_DELIVERY] = {{"PD-EXT-DELIVERY", "PD-ED"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_ADDRESS] = {{"PD-ADDRESS", "PD-A"}, ENCODING_LINES, 180},
    [OR_PD_STREET] = {{"PD-STREET", "PD-S"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_BOX] = {{"PD-BOX", "PD-B"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_RESTANTE] = {{"PD-RESTANTE", "PD-R"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_UNIQUE] = {{"PD-UNIQUE", "PD-U"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_PD_LOCAL] = {{"PD-LOCAL", "PD-L"}, ENCODING_EITHER, LONGEST_POSTAL},
    [OR_NET_NUM] = {{"NET-NUM", "E.164"}, ENCODING_NUMERIC, 15},
    [OR_NET_SUB] = {{"NET-SUB"}, ENCODING_NUMERIC, 40},
    [OR_NET_PSAP] = {{"NET-PSAP", "PSAP"}, ENCODING_PSAP, SIZE_MAX},
    [OR_T_TY] = {{"T-TY"}, ENCODING_INTEGER, SIZE_MAX},
    [OR_DD] = {{"DD", "DDA"}, ENCODING_EITHER, OR_LONGEST_DEFINED},
};

or_key or_key_named(elem_octets name)
{
    or_key key = OR_C;

    while (key < OR_KEYS && text_keyword(name, or_keys[key].names) < 0)
        key++;
    return key;
}

static void clear_attribute(gpointer data)
{
    or_attribute *attribute = data;

    buffer_free(attribute->type);
    buffer_free(attribute->printable);
    buffer_free(attribute->teletex);
}

or_address *or_address_new(void)
{
    or_address *address = g_array_sized_new(FALSE, FALSE, sizeof(or_attribute), 8);

    g_array_set_clear_func(address, clear_attribute);
    return address;
}

void or_address_free(or_address *address)
{
    if (address != NULL)
        g_array_unref(address);
}

or_attribute *or_add(or_address *address, or_key key)
{
    or_attribute attribute = {.key = key};

    g_array_append_val(address, attribute);
    return &g_array_index(address, or_attribute, address->len - 1);
}

or_attribute *or_add_printable(or_address *address, or_key key, elem_octets value)
{
    or_attribute *attribute = or_add(address, key);

    attribute->printable = buffer_of(value);
    return attribute;
}

static GString *copy_of(const GString *text)
{
    return text != NULL ? buffer_of(octets_of_buffer(text)) : NULL;
}

or_attribute *or_add_copy(or_address *address, const or_attribute *attribute)
{
    or_attribute *copy = or_add(address, attribute->key);

    copy->type = copy_of(attribute->type);
    copy->printable = copy_of(attribute->printable);
    copy->teletex = copy_of(attribute->teletex);
    return copy;
}

or_attribute *or_find(const or_address *address, or_key key, size_t index)
{
    OR_EACH (attribute, address) {
        if (attribute->key == key && index-- == 0)
            return attribute;
    }
    return NULL;
}

or_attribute *or_find_defined(const or_address *address, const char *type)
{
    OR_EACH (attribute, address) {
        if (attribute->type != NULL && octets_are(octets_of_buffer(attribute->type), type))
            return attribute;
    }
    return NULL;
}

void or_simplify(or_address *address)
{
    OR_EACH (attribute, address) {
        if (attribute->teletex == NULL || !is_printable(octets_of_buffer(attribute->teletex)))
            continue;
        if (attribute->printable == NULL)
            attribute->printable = g_steal_pointer(&attribute->teletex);
        else if (g_string_equal(attribute->printable, attribute->teletex))
            g_clear_pointer(&attribute->teletex, buffer_free);
    }
}

static bool has(const or_address *address, or_key key)
{
    return or_find(address, key, 0) != NULL;
}

bool or_is_mnemonic(const or_address *address)
{
    OR_EACH (attribute, address) {
        if (attribute->key > OR_G && attribute->key != OR_CN && attribute->key != OR_DD)
            return false;
    }
    return true;
}

bool or_is_complete(const or_address *address)
{
    return (has(address, OR_C) && has(address, OR_ADMD) && address->len > 2) ||
           has(address, OR_X121) || has(address, OR_NET_NUM) || has(address, OR_NET_PSAP);
}

static bool lines_fit(const GString *text)
{
    elem_octets all = octets_of_buffer(text);
    size_t lines = 0;

    for (size_t start = 0, end; start <= all.size; start = end + 1) {
        end = octets_find(all, start, '|');
        if (end == start || end - start > LONGEST_POSTAL || ++lines > MOST_POSTAL_LINES)
            return false;
    }
    return true;
}

static bool string_fits(const GString *text, size_t least, size_t most)
{
    return text == NULL || (text->len >= least && text->len <= most);
}

bool or_attribute_fits(const or_attribute *attribute, bool of_1984)
{
    const GString *printable = attribute->printable;
    size_t least = of_1984 || attribute->key == OR_ADMD ? 0 : 1;
    size_t most = or_keys[attribute->key].longest;

    if (attribute->key == OR_C || attribute->key == OR_PD_C)
        return printable->len == (strspn(printable->str, "0123456789") == printable->len ? 3 : 2);
    if (attribute->key == OR_PD_ADDRESS && printable != NULL)
        return lines_fit(printable) && string_fits(attribute->teletex, 1, most);
    return string_fits(printable, least, most) && string_fits(attribute->teletex, 1, most) &&
           string_fits(attribute->type, 1, LONGEST_TYPE);
}

/*
 * X.400 holds a name, or the units, once in printable and once in teletex form. If any part has
 * both forms, the printable one must have each `needed` part.
 */
static bool has_stray_printable(const or_address *address, or_key first, or_key last, or_key needed)
{
    bool both = false;
    bool whole = true;

    OR_EACH (attribute, address) {
        both |= attribute->key >= first && attribute->key <= last && attribute->printable != NULL &&
                attribute->teletex != NULL;
        whole &= attribute->key != needed || attribute->printable != NULL;
    }
    return both && !whole;
}

const char *or_fault(const or_address *address)
{
    size_t counts[OR_KEYS] = {0};

    OR_EACH (attribute, address) {
        bool repeats = attribute->key == OR_OU || attribute->key == OR_DD;

        if (++counts[attribute->key] > (repeats ? OR_MOST_REPEATS : 1))
            return repeats ? "it has more than four units or domain defined attributes"
                           : "it has an attribute twice";
    }
    if (counts[OR_S] == 0 && counts[OR_G] + counts[OR_I] + counts[OR_GQ] > 0)
        return "its personal name has no surname";
    if (counts[OR_NET_SUB] > counts[OR_NET_NUM] || counts[OR_NET_NUM] + counts[OR_NET_PSAP] > 1)
        return "its network attributes do not go together";
    if (has_stray_printable(address, OR_GQ, OR_G, OR_S) ||
        has_stray_printable(address, OR_OU, OR_OU, OR_OU))
        return "only a part of its name or units has a printable form";
    return or_is_complete(address) ? NULL : "it needs a country and more than an ADMD";
}

bool or_downgrade(or_address *address)
{
    OR_EACH (attribute, address) {
        if (attribute->teletex != NULL || (attribute->key > OR_CN && attribute->key < OR_DD))
            return false;
    }
    OR_EACH (attribute, address) {
        if (attribute->key == OR_CN) {
            attribute->key = OR_DD;
            attribute->type = g_string_new("Common");
        }
    }
    return true;
}
