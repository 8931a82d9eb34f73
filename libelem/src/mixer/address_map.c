#include "mixer/address_map.h"

#include "mail/draft.h"
#include "mail/path.h"
#include "mail/token.h"
#include "mixer/personal_name.h"
#include "mixer/printable.h"
#include "mixer/std_or.h"

/* A long Internet address goes on in up to three more attributes. */
static const char *const rfc822_types[] = {"RFC-822", "RFC822C1", "RFC822C2", "RFC822C3"};

bool address_split(elem_octets address, elem_octets *local_part, elem_octets *domain)
{
    GString *text = g_string_append_c(g_string_prepend_c(buffer_of(address), '<'), '>');
    mail_path path = path_read(octets_of_buffer(text));
    bool sound = path.fault == NULL && path.end == text->len && octets_have(address, '@') &&
                 text_is_ascii(address);

    buffer_free(text);
    if (!sound)
        return false;

    size_t start = path.mailbox.offset - 1;
    size_t at = octets_find(
        address, address.data[start] == '"' ? token_enclosed_end(address, start) : start, '@');

    *local_part = octets_at(address, span_between(start, at));
    *domain = octets_from(address, at + 1);
    return true;
}

GString *address_requoted(elem_octets address)
{
    GString *words = g_string_new(NULL);
    GString *result = g_string_new(NULL);
    scanner s = {address, 0};
    size_t count = 0;
    bool sound = true;

    /* Quoting again would replace any other octet. */
    for (size_t i = 0; i < address.size; i++)
        sound &= g_ascii_isprint(address.data[i]);
    do {
        size_t start = s.position;

        if (scan_any(&s, "\""))
            s.position = token_enclosed_end(address, start);
        else
            while (!scan_done(&s) && is_atom_text(address.data[s.position]))
                s.position++;
        sound &= s.position > start;
        token_append_unquoted(g_string_append(words, count++ > 0 ? "." : ""),
                              octets_at(address, span_between(start, s.position)));
    } while (scan_any(&s, "."));

    bool is_joined = sound && count > 1 && octets_begin(octets_from(address, s.position), "@");

    if (is_joined)
        draft_append_word(result, octets_of_buffer(words), true);
    append_octets(result, octets_from(address, is_joined ? s.position : 0));
    buffer_free(words);
    return result;
}

or_address *address_of_domain(const gateway *gw, elem_octets domain, const table_entry **entry,
                              const char **fault)
{
    or_address *address = or_address_new();

    *entry = tables_find_domain(gw->tables, TABLE_EQUIVALENCE, domain);
    *fault = *entry == NULL ? "no table has its domain" : NULL;
    if (*entry == NULL)
        return address;
    OR_EACH (attribute, (*entry)->address)
        or_add_copy(address, attribute);
    if ((*entry)->levels > OR_ADMD && or_find(address, OR_ADMD, 0) == NULL)
        or_add_printable(address, OR_ADMD, octets_of_string(" "));

    size_t rest = domain.size - strlen((*entry)->domain);

    for (unsigned level = (*entry)->levels; rest > 0 && *fault == NULL; level++) {
        size_t end = --rest;
        or_key key = (or_key)MIN(level, OR_OU);

        while (rest > 0 && domain.data[rest - 1] != '.')
            rest--;

        elem_octets label = octets_at(domain, span_between(rest, end));

        if (!is_domain_label(label)) {
            *fault = "a label of its domain is more than letters, digits and inner hyphens";
            *entry = NULL;
            g_array_set_size(address, 0);
        } else if (level >= TABLE_LEVELS || label.size > or_keys[key].longest) {
            *fault = "its domain has a label too long for X.400, or too many";
        } else {
            or_add_printable(address, key, label);
        }
    }
    return address;
}

static const char *check_values(const gateway *gw, or_address *address)
{
    OR_EACH (attribute, address) {
        if (!or_attribute_fits(attribute, gw->of_1984))
            return "an attribute is empty, or longer than X.400 allows";
    }
    return gw->of_1984 && !or_downgrade(address) ? "X.400 of 1984 lacks one of its attributes"
                                                 : NULL;
}

const char *address_check(const gateway *gw, or_address *address)
{
    const char *fault = check_values(gw, address);

    return fault != NULL ? fault : or_fault(address);
}

/* Whether a local part would be read as attributes. Without a separator, "a=b" is a surname. */
static or_address *read_std_or(elem_octets text)
{
    return octets_have(text, '/') || octets_have(text, ';') ? std_or_read(text, NULL, NULL) : NULL;
}

static bool has_stray_spaces(const GString *text)
{
    return text->str[0] == ' ' || g_str_has_suffix(text->str, " ") ||
           strstr(text->str, "  ") != NULL;
}

/* Steps 2 to 5 of stage I. */
static or_address *read_local_part(elem_octets local_part, address_rule *rule)
{
    GString *text = g_string_new(NULL);

    token_append_unquoted(text, local_part);

    or_address *address = has_stray_spaces(text) ? NULL : read_std_or(octets_of_buffer(text));

    rule->text = "the local part has attributes, and the table gives the rest for the domain";
    if (address == NULL) {
        address = or_address_new();
        rule->text =
            "the local part is a personal name, and the table gives the rest for the domain";
        if (has_stray_spaces(text) || !personal_name_read(address, octets_of_buffer(text))) {
            rule->reason = "its local part is neither attributes nor a personal name";
            g_clear_pointer(&address, or_address_free);
        }
    }
    buffer_free(text);
    return address;
}

/* Step 8: the domain gives only the levels above the highest that the local part has. */
static or_address *merge(const or_address *left, const or_address *right)
{
    or_address *merged = or_address_new();
    or_key highest = OR_KEYS;

    OR_EACH (attribute, left)
        highest = attribute->key < OR_OU ? MIN(highest, attribute->key) : highest;
    OR_EACH (attribute, right) {
        if (attribute->key < highest)
            or_add_copy(merged, attribute);
    }
    OR_EACH (attribute, left)
        or_add_copy(merged, attribute);
    return merged;
}

/* Stage I. Returns NULL, with the reason in the rule, for a true Internet address. */
static or_address *read_encoded(const gateway *gw, elem_octets local_part, elem_octets domain,
                                address_rule *rule)
{
    or_address *address = read_local_part(local_part, rule);

    if (address == NULL)
        return NULL;
    if (or_is_complete(address)) {
        rule->text = "the local part is a whole O/R address";
        rule->reason = address_check(gw, address);
    } else if (!or_is_mnemonic(address)) {
        rule->reason = "a domain cannot complete attributes of this form";
    } else {
        or_address *left = address;
        or_address *right = address_of_domain(gw, domain, &rule->entry, &rule->reason);

        rule->reason = rule->reason != NULL ? rule->reason : check_values(gw, left);
        address = merge(left, right);
        rule->reason = rule->reason != NULL ? rule->reason : or_fault(address);
        or_address_free(right);
        or_address_free(left);
    }
    if (rule->reason != NULL)
        g_clear_pointer(&address, or_address_free);
    return address;
}

/* The attributes that lead to a gateway back to Internet mail. */
static or_address *choose_gateway(const gateway *gw, elem_octets domain, address_role role,
                                  address_rule *rule)
{
    const char *unused;
    or_address *address = address_of_domain(gw, domain, &rule->entry, &unused);

    rule->text = "the RFC-822 attribute, with what the table gives for the domain";
    if (or_find(address, OR_ADMD, 0) != NULL)
        return address;
    g_array_set_size(address, 0);
    rule->entry = role == ROLE_OTHER ? tables_find_domain(gw->tables, TABLE_GATEWAY, domain) : NULL;
    rule->text = rule->entry != NULL ? "the RFC-822 attribute, at the domain's preferred gateway"
                                     : "the RFC-822 attribute, at this gateway's own O/R address";

    const or_address *chosen = rule->entry != NULL ? rule->entry->address : gw->address;

    OR_EACH (attribute, chosen)
        or_add_copy(address, attribute);
    if (or_find(address, OR_ADMD, 0) == NULL)
        or_add_printable(address, OR_ADMD, octets_of_string(" "));
    return address;
}

/* Stage II. */
static or_address *encapsulate(const gateway *gw, elem_octets whole, elem_octets domain,
                               address_role role, address_rule *rule)
{
    or_address *address = choose_gateway(gw, domain, role, rule);
    GString *text = g_string_new(NULL);
    bool fits = printable_encode(text, whole, G_N_ELEMENTS(rfc822_types) * OR_LONGEST_DEFINED);

    rule->section = "4.3.4, stage II";
    for (size_t i = 0; i * OR_LONGEST_DEFINED < text->len; i++)
        or_add_printable(
            address, OR_DD,
            octets_at(octets_of_buffer(text), (span){i * OR_LONGEST_DEFINED, OR_LONGEST_DEFINED}))
            ->type = g_string_new(rfc822_types[i]);
    buffer_free(text);
    if (fits && or_find(address, OR_DD, OR_MOST_REPEATS) == NULL)
        return address;
    rule->reason = "it is too long for the four attributes that could hold it";
    or_address_free(address);
    return NULL;
}

static or_address *map_to_x400(const gateway *gw, elem_octets address, address_role role,
                               address_rule *rule)
{
    elem_octets local_part;
    elem_octets domain;
    or_address *mapped = NULL;

    *rule = (address_rule){.section = "4.3.4, stage I"};
    if (!address_split(address, &local_part, &domain)) {
        rule->reason =
            text_is_ascii(address) ? "it is not of the form local@domain" : "it is not ASCII";
        return NULL;
    }
    if (address.data[0] == '@') {
        rule->reason = "it has a route";
        domain = scan_between(&(scanner){address, 1}, ",:");
    } else {
        mapped = read_encoded(gw, local_part, domain, rule);
    }
    mapped = mapped != NULL ? mapped : encapsulate(gw, address, domain, role, rule);
    if (mapped != NULL && gw->of_1984 && (!or_downgrade(mapped) || or_fault(mapped) != NULL)) {
        rule->reason = "the table's entry for it is no address of 1984";
        g_clear_pointer(&mapped, or_address_free);
    }
    return mapped;
}

or_address *address_to_x400(const gateway *gw, elem_octets address, address_role role,
                            address_rule *rule)
{
    address_rule unused;
    GString *text = address_requoted(address);
    or_address *mapped =
        map_to_x400(gw, octets_of_buffer(text), role, rule != NULL ? rule : &unused);

    buffer_free(text);
    return mapped;
}

/* Mapping A. A teletex attribute spells no character in brackets (section 4.3.2). */
static bool append_carried(GString *out, const or_address *address)
{
    GString *text = g_string_new(NULL);
    size_t start = out->len;
    size_t count = 0;
    bool is_teletex = false;
    elem_octets unused;

    OR_EACH (attribute, address)
        count += attribute->type != NULL &&
                 octets_are(octets_of_buffer(attribute->type), rfc822_types[0]);
    for (size_t i = 0; count == 1 && i < G_N_ELEMENTS(rfc822_types); i++) {
        const or_attribute *part = or_find_defined(address, rfc822_types[i]);

        if (part == NULL)
            continue;
        is_teletex |= part->printable == NULL;
        append_octets(text,
                      octets_of_buffer(part->printable != NULL ? part->printable : part->teletex));
    }
    (is_teletex ? append_octets : printable_decode)(out, octets_of_buffer(text));
    buffer_free(text);
    if (address_split(octets_from(octets_of_buffer(out), start), &unused, &unused))
        return true;
    g_string_truncate(out, start);
    return false;
}

/* Step 4 of mapping B. Returns how many levels the domain stands for. */
static unsigned make_domain(GString *domain, const table_entry *entry, const or_address *address)
{
    guint left = address->len;
    unsigned level = 0;

    g_string_assign(domain, entry->domain);
    for (; level < entry->levels; level++)
        left -= attribute_at_level(address, level) != NULL;
    for (; entry->kind == TABLE_EQUIVALENCE && level < TABLE_LEVELS && left > 1; level++, left--) {
        const or_attribute *attribute = attribute_at_level(address, level);

        if (attribute == NULL || attribute->teletex != NULL ||
            !is_domain_label(octets_of_buffer(attribute->printable)))
            break;
        g_string_prepend(g_string_prepend_c(domain, '.'), attribute->printable->str);
    }
    return level;
}

static or_address *below_level(const or_address *address, unsigned levels)
{
    or_address *rest = or_address_new();
    unsigned units = 0;

    OR_EACH (attribute, address) {
        if (attribute->key > OR_OU ||
            attribute->key + (attribute->key == OR_OU ? units++ : 0) >= levels)
            or_add_copy(rest, attribute);
    }
    return rest;
}

/* A name that would be read back as something else is written as attributes. */
static bool spell_as_name(GString *text, const or_address *rest)
{
    if (!personal_name_append(text, rest))
        return false;

    or_address *misread = read_std_or(octets_of_buffer(text));
    bool sound = misread == NULL && !has_stray_spaces(text);

    or_address_free(misread);
    return sound;
}

address_rule address_to_internet(GString *out, const gateway *gw, const or_address *address)
{
    static const char *const texts[][2] = {
        [TABLE_EQUIVALENCE] =
            {"the table gives the domain, and the other attributes are the local part",
             "the table gives the domain, and the personal name is the local part"},
        [TABLE_GATEWAY] = {"the other attributes are the local part, at the preferred gateway",
                           "the personal name is the local part, at the preferred gateway"}};

    if (append_carried(out, address))
        return (address_rule){.section = "4.3.5, mapping A",
                              .text = "the RFC-822 attribute is the address"};

    address_rule rule = {
        .section = "4.3.5, mapping B",
        .text = "no table has it, so all attributes are the local part, at this gateway"};
    GString *domain = g_string_new(NULL);
    GString *text = g_string_new(NULL);
    unsigned levels = 0;

    for (table_kind kind = TABLE_EQUIVALENCE; kind <= TABLE_GATEWAY && rule.entry == NULL; kind++) {
        rule.entry = tables_find_address(gw->tables, kind, address);
        levels = rule.entry != NULL ? make_domain(domain, rule.entry, address) : 0;
        /* A domain of one label leads to no gateway. */
        rule.entry = strchr(domain->str, '.') != NULL ? rule.entry : NULL;
    }

    bool is_split = rule.entry != NULL && or_is_mnemonic(address);
    or_address *rest = below_level(address, is_split ? levels : 0);
    bool is_name = is_split && spell_as_name(text, rest);

    if (!is_name)
        std_or_append(g_string_truncate(text, 0), rest, STD_OR_QUOTED);
    if (rule.entry != NULL)
        rule.text = is_split
                        ? texts[rule.entry->kind][is_name]
                        : "the table gives the domain, and an address of this form stays whole";
    draft_append_word(out, octets_of_buffer(text), true);
    g_string_append(g_string_append_c(out, '@'), rule.entry != NULL ? domain->str : gw->domain);
    or_address_free(rest);
    buffer_free(text);
    buffer_free(domain);
    return rule;
}
