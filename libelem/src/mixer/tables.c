#include "mixer/tables.h"

#include "base/scan.h"
#include "mixer/printable.h"
#include "mixer/std_or.h"

enum {
    LONGEST_LABEL = 63,
    LONGEST_KEY = 255
};

struct address_tables {
    GHashTable *by_domain; /* in lower case */
    GHashTable *by_address;
};

static void free_entry(gpointer data)
{
    table_entry *entry = data;

    g_free(entry->domain);
    or_address_free(entry->address);
    g_free(entry->place);
    g_free(entry->line);
    g_free(entry);
}

address_tables *tables_new(void)
{
    address_tables *tables = g_new(address_tables, 1);

    tables->by_domain = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_entry);
    tables->by_address = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_entry);
    return tables;
}

void tables_free(address_tables *tables)
{
    if (tables == NULL)
        return;
    g_hash_table_destroy(tables->by_domain);
    g_hash_table_destroy(tables->by_address);
    g_free(tables);
}

size_t tables_size(const address_tables *tables)
{
    return g_hash_table_size(tables->by_domain) + g_hash_table_size(tables->by_address);
}

GList *tables_choose_files(const char *folder, GDir *listing)
{
    GList *paths = NULL;

    for (const char *name; (name = g_dir_read_name(listing)) != NULL;) {
        if (name[0] != '.' && !g_str_has_suffix(name, "~") &&
            !octets_begin(octets_of_string(name), "README"))
            paths = g_list_prepend(paths, g_build_filename(folder, name, NULL));
    }
    return g_list_sort(paths, (GCompareFunc)strcmp);
}

bool is_domain_label(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!g_ascii_isalnum(text.data[i]) && (text.data[i] != '-' || i == 0 || i + 1 == text.size))
            return false;
    }
    return text.size > 0 && text.size <= LONGEST_LABEL;
}

const or_attribute *attribute_at_level(const or_address *address, unsigned level)
{
    return level < OR_OU ? or_find(address, (or_key)level, 0)
                         : or_find(address, OR_OU, level - OR_OU);
}

/* Section 4.3.5: letter case and surplus spaces do not count. A blank ADMD is as good as none. */
static void append_level(GString *key, const or_address *address, unsigned level)
{
    const or_attribute *attribute = attribute_at_level(address, level);
    size_t start = key->len;

    if (attribute == NULL) {
        g_string_append(key, level == OR_ADMD ? "\n" : "@\n");
        return;
    }

    scanner words = {
        attribute->printable != NULL ? octets_of_buffer(attribute->printable) : NO_OCTETS, 0};

    for (elem_octets word; (word = scan_between(&words, " ")).size > 0;) {
        g_string_append(key, key->len > start ? " " : "");
        for (size_t i = 0; i < word.size; i++)
            g_string_append_c(
                key, is_printable_char(word.data[i]) ? g_ascii_tolower((char)word.data[i]) : '!');
    }
    if (attribute->teletex != NULL)
        text_append_hex(g_string_append_c(key, '*'), octets_of_buffer(attribute->teletex));
    g_string_append_c(key, '\n');
}

const table_entry *tables_find_address(const address_tables *tables, table_kind kind,
                                       const or_address *address)
{
    if (tables == NULL)
        return NULL;

    GString *key = g_string_new(NULL);
    const table_entry *longest = NULL;
    guint left = address->len;

    for (unsigned level = 0; level < TABLE_LEVELS; level++) {
        append_level(key, address, level);
        left -= attribute_at_level(address, level) != NULL;

        const table_entry *entry = g_hash_table_lookup(tables->by_address, key->str);

        if (entry != NULL && entry->kind == kind && left > 0)
            longest = entry;
    }
    buffer_free(key);
    return longest;
}

const table_entry *tables_find_domain(const address_tables *tables, table_kind kind,
                                      elem_octets domain)
{
    for (size_t at = 0; tables != NULL && at < domain.size; at = octets_find(domain, at, '.') + 1) {
        if (domain.size - at > LONGEST_KEY)
            continue;

        char *key = g_ascii_strdown((const char *)domain.data + at, (gssize)(domain.size - at));
        const table_entry *entry =
            strlen(key) == domain.size - at ? g_hash_table_lookup(tables->by_domain, key) : NULL;

        g_free(key);
        if (entry != NULL && entry->kind == kind)
            return entry;
    }
    return NULL;
}

typedef struct table_reader {
    address_tables *tables;
    table_complaint *complain;
    void *context;
    table_entry *entry; /* of the line that is being read */
} table_reader;

/* Returns false, for the caller to return. */
__attribute__((format(printf, 3, 4))) static bool object(const table_reader *r, bool is_mistake,
                                                         const char *format, ...)
{
    GString *text = g_string_new(r->entry->place);
    va_list arguments;

    va_start(arguments, format);
    g_string_append_vprintf(g_string_append(text, is_mistake ? ": " : ": warning: "), format,
                            arguments);
    va_end(arguments);
    r->complain(text->str, is_mistake, r->context);
    buffer_free(text);
    return false;
}

static bool expect(const table_reader *r, const char *expected, elem_octets found)
{
    return object(r, true, "expected %s, found %s", expected,
                  found.size > 0 ? text_quote(found).text : "nothing");
}

static bool read_domain(const table_reader *r, elem_octets text)
{
    bool sound = text.size <= LONGEST_KEY;

    for (size_t at = 0, end; sound && at <= text.size; at = end + 1) {
        end = octets_find(text, at, '.');
        sound = is_domain_label(octets_at(text, span_between(at, end)));
    }
    r->entry->domain = string_of(text);
    return sound || expect(r, "a domain of letters, digits and hyphens", text);
}

/* The RFC's own examples leave out a level without writing "@" for it, so that is allowed. */
static bool place_in_hierarchy(const table_reader *r, or_key key, bool is_omitted, elem_octets part)
{
    table_entry *entry = r->entry;
    unsigned level = key == OR_OU ? MAX(entry->levels, OR_OU) : key;

    if (level < entry->levels || (entry->levels == 0 && (key != OR_C || is_omitted)))
        return expect(r, "the order OU, O, PRMD, ADMD, C, with a country on the right", part);
    if (level >= TABLE_LEVELS || (key == OR_OU && is_omitted))
        return expect(r, "at most four units, none of them omitted", part);
    entry->levels = level + 1;
    return true;
}

static bool read_part(const table_reader *r, elem_octets part, bool any_attribute)
{
    size_t dollar = octets_find(part, 0, '$');
    elem_octets name = text_trim(octets_of(part.data, dollar));
    elem_octets value = octets_from(part, dollar + 1);
    or_key key = octets_begin(name, "~") ? OR_DD : or_key_named(name);
    bool is_omitted = octets_are(value, "@");

    if (dollar == part.size)
        return expect(r, "KEY$value, with \"\\.\" for a dot in the value", part);
    if (key == OR_KEYS || (key > OR_OU && !any_attribute) ||
        (key == OR_DD && (name.data[0] != '~' || !is_printable(octets_from(name, 1)))))
        return expect(r, any_attribute ? "the key of an attribute" : "C, ADMD, PRMD, O or OU",
                      name);
    if (key <= OR_OU && !place_in_hierarchy(r, key, is_omitted, part))
        return false;
    if (is_omitted)
        return true;

    or_attribute *attribute = or_add(r->entry->address, key);
    const char *expected = std_or_read_value(attribute, value);

    attribute->type = key == OR_DD ? buffer_of(octets_from(name, 1)) : NULL;
    if (expected != NULL)
        return expect(r, expected, part);
    if (key == OR_C && !or_attribute_fits(attribute, true))
        return expect(r, "a country of two letters or three digits", part);
    /* An example in section 4.4.2 is beyond them. */
    if (!or_attribute_fits(attribute, true))
        object(r, false, "%s is longer than X.400 allows", text_quote(part).text);
    return true;
}

/* Reads the parts from the right, where the most significant stands. */
static bool read_address(const table_reader *r, elem_octets text, bool any_attribute)
{
    GString *part = g_string_new(NULL);
    bool sound = true;

    for (size_t end = text.size, at = end; sound; at--) {
        if (at > 0 && (text.data[at - 1] != '.' || (at > 1 && text.data[at - 2] == '\\')))
            continue;
        g_string_truncate(part, 0);
        for (size_t i = at; i < end; i++) {
            i += octets_begin(octets_from(text, i), "\\.");
            g_string_append_c(part, (char)text.data[i]);
        }
        sound = read_part(r, octets_of_buffer(part), any_attribute);
        if (at == 0)
            break;
        end = at - 1;
    }
    buffer_free(part);
    or_simplify(r->entry->address);
    return sound && (r->entry->levels > 0 || expect(r, "a country on the right", text));
}

static bool say_the_same(const table_entry *a, const table_entry *b)
{
    GString *first = g_string_new(NULL);
    GString *second = g_string_new(NULL);

    std_or_append(first, a->address, STD_OR_QUOTED);
    std_or_append(second, b->address, STD_OR_QUOTED);

    bool same = a->kind == b->kind && a->levels == b->levels &&
                g_ascii_strcasecmp(a->domain, b->domain) == 0 &&
                g_ascii_strcasecmp(first->str, second->str) == 0;

    buffer_free(second);
    buffer_free(first);
    return same;
}

/* Returns whether the tables have taken the entry. */
static bool enter(const table_reader *r, bool from_domain)
{
    GHashTable *table = from_domain ? r->tables->by_domain : r->tables->by_address;
    GString *key = g_string_ascii_down(g_string_new(from_domain ? r->entry->domain : ""));

    for (unsigned level = 0; !from_domain && level < r->entry->levels; level++)
        append_level(key, r->entry->address, level);

    const table_entry *earlier = g_hash_table_lookup(table, key->str);

    if (earlier == NULL)
        return g_hash_table_insert(table, g_string_free(key, FALSE), r->entry);
    if (!say_the_same(earlier, r->entry))
        object(r, true, "%s has another entry for this %s", earlier->place,
               from_domain ? "domain" : "O/R address");
    buffer_free(key);
    return false;
}

static bool read_line(const table_reader *r, elem_octets line)
{
    size_t first = octets_find(line, 0, '#');
    size_t second = octets_find(line, first + 1, '#');
    elem_octets left = octets_of(line.data, first);
    elem_octets right = octets_at(line, span_between(MIN(first + 1, second), second));
    elem_octets rest = text_trim(octets_from(line, second + 1));
    bool from_domain = !octets_have(left, '$');

    if (second == line.size)
        return expect(r, "DOMAIN#O/R ADDRESS# or O/R ADDRESS#DOMAIN#", line);
    if (rest.size > 0 && rest.data[0] != '#')
        return expect(r, "the end of the line after the second \"#\"", rest);
    return read_domain(r, text_trim(from_domain ? left : right)) &&
           read_address(r, text_trim(from_domain ? right : left),
                        from_domain && r->entry->kind == TABLE_GATEWAY) &&
           enter(r, from_domain);
}

/* For buffer_free. Windows saves text in UTF-16, with a byte-order mark. */
static GString *recoded(elem_octets text)
{
    gsize size = 0;
    char *utf8 = octets_begin(text, "\xff\xfe") || octets_begin(text, "\xfe\xff")
                     ? g_convert((const char *)text.data, (gssize)text.size, "UTF-8", "UTF-16",
                                 NULL, &size, NULL)
                     : NULL;
    GString *result = buffer_of(utf8 != NULL ? octets_of(utf8, size) : text_without_bom(text));

    g_free(utf8);
    return result;
}

static table_kind kind_of_file(const char *path)
{
    const char *slash = strrchr(path, G_DIR_SEPARATOR);
    char *name = g_ascii_strdown(slash != NULL ? slash : path, -1);
    table_kind kind = strstr(name, "gate") != NULL ? TABLE_GATEWAY : TABLE_EQUIVALENCE;

    g_free(name);
    return kind;
}

void tables_add(address_tables *tables, const char *path, elem_octets text,
                table_complaint *complain, void *context)
{
    GString *saved = recoded(text);
    elem_octets all = octets_of_buffer(saved);
    uint8_t line_end = octets_have(all, '\n') ? '\n' : '\r';
    table_kind kind = kind_of_file(path);

    for (size_t at = 0, end, number = 1; at < all.size; at = end + 1, number++) {
        end = octets_find(all, at, line_end);

        elem_octets line = text_trim(octets_at(all, span_between(at, end)));

        if (line.size == 0 || line.data[0] == '#')
            continue;

        table_reader r = {tables, complain, context, g_new(table_entry, 1)};

        *r.entry = (table_entry){.kind = kind,
                                 .address = or_address_new(),
                                 .place = g_strdup_printf("%s:%zu", path, number),
                                 .line = string_of(line)};
        if (!read_line(&r, line))
            free_entry(r.entry);
    }
    buffer_free(saved);
}
