#include "impgen/from_json.h"

#include "base/text.h"
#include "element/value.h"
#include "impgen/deep_json.h"
#include "lib/cli/json_version.h"
#include "lib/notation/forced_element.h"
#include "report/limits.h"

/* By element code, and then the key for raw octets. */
static const char *const keys[] = {"nop",    "pad",  "boolean", "index", "integer",  "epi",
                                   "bitstr", "name", "text",    "list",  "proplist", "",
                                   "tag",    "ref",  "encrypt", "raw"};
enum {
    KEY_RAW = CODE_COUNT,
    PATH_ENDS = 12 /* steps at each end of a path; a longer one loses its middle */
};

static const struct {
    const char *key;
    option_name option;
    int64_t most;
} numeric_options[] = {
    {"count", OPTION_COUNT, MAX_COUNT}, {"items", OPTION_ITEMS, UINT16_MAX},
    {"high_bits", OPTION_BITS, 3},      {"algorithm", OPTION_ALGORITHM, UINT8_MAX},
    {"key", OPTION_KEY, UINT16_MAX},
};

/* An array of elements that is being read. */
typedef struct level {
    const json_t *list; /* the element that has it, or NULL at the top */
    const json_t *members;
    size_t next;
    size_t start;
    elem_code code;
} level;

static const char *read_options(const json_t *element, option_set *options)
{
    *options = (option_set){0};
    for (size_t i = 0; i < G_N_ELEMENTS(numeric_options); i++) {
        const json_t *value = json_object_get(element, numeric_options[i].key);
        json_int_t number = json_integer_value(value);

        if (value != NULL &&
            (!json_is_integer(value) || number < 0 || number > numeric_options[i].most))
            return "expected count, items, high_bits, algorithm and key to be integers that fit "
                   "their fields";
        if (value != NULL)
            option_give(options, numeric_options[i].option, number);
    }
    return NULL;
}

static const char *read_hex(elem_octets text, GString *data)
{
    for (size_t i = 0; i < text.size; i += 2) {
        int octet = text_hex_pair(text, i);

        if (octet < 0)
            return "expected hexadecimal digits in pairs";
        append_number(data, (uint64_t)octet, 1);
    }
    return NULL;
}

static const char *read_characters(elem_octets text, GString *data)
{
    for (size_t i = 0; i < text.size; i += (size_t)g_utf8_skip[text.data[i]]) {
        gunichar c = g_utf8_get_char((const char *)text.data + i);

        if (c > UINT8_MAX)
            return "expected characters up to U+00FF, each of which stands for an octet";
        append_number(data, c, 1);
    }
    return NULL;
}

static const char *read_epi(const json_t *element, elem_octets text, GString *data)
{
    const json_t *width = json_object_get(element, "octets");
    json_int_t size = json_integer_value(width);

    if (octets_begin(text, "0x"))
        return read_hex(octets_from(text, 2), data);
    if (!value_parse_epi(data, text))
        return "expected an integer that fits 1024 octets, or \"0x\" and the octets";
    if (width != NULL && size == 0 && data->len == 1 && data->str[0] == 0)
        g_string_truncate(data, 0);
    if (width != NULL && (size < (json_int_t)data->len || size > EPI_MAX_DECIMAL))
        return "expected \"octets\" to be enough for the value, and at most 1024";
    while ((json_int_t)data->len < size)
        g_string_prepend_c(data, (uint8_t)data->str[0] < 0x80 ? '\0' : '\xff');
    return NULL;
}

static const char *read_value(const json_t *element, unsigned code, int64_t *number, GString *data)
{
    const json_t *value = json_object_get(element, keys[code]);
    elem_octets text = octets_of(json_string_value(value), json_string_length(value));
    char digits[24];

    *number = json_is_true(value) ? 1 : json_integer_value(value);
    if (code == ELEM_NOP || (code == ELEM_BOOLEAN && json_is_boolean(value)))
        return NULL;
    if (code != KEY_RAW && code_layouts[code].count_width == 0)
        return json_is_integer(value) ? NULL : "expected an integer";
    if (code == ELEM_EPI && json_is_integer(value))
        text = octets_of(digits,
                         (size_t)g_snprintf(digits, sizeof digits, "%lld", (long long)*number));
    if (text.data == NULL)
        return "expected a string";
    if (code == ELEM_EPI)
        return read_epi(element, text, data);
    if (code == ELEM_NAME || code == ELEM_TEXT)
        return read_characters(text, data);

    const json_t *bits = json_object_get(element, "bits");

    *number = bits != NULL ? json_integer_value(bits) : 4 * (int64_t)text.size;
    if (code == ELEM_BITSTR &&
        (*number < 0 || *number > MAX_COUNT || (size_t)(*number + 7) / 8 != text.size / 2))
        return "expected \"bits\" to round up to the octets of \"bitstr\"";
    return read_hex(text, data);
}

static const char *build_element(elem_writer *writer, const json_t *element, GArray *levels,
                                 GString *data)
{
    unsigned code = 0;
    unsigned types = 0;
    option_set options;
    int64_t number;

    for (unsigned i = 0; i < G_N_ELEMENTS(keys); i++) {
        if (i != ELEM_ENDLIST && json_object_get(element, keys[i]) != NULL) {
            code = i;
            types++;
        }
    }
    if (types != 1)
        return "expected an object with one key that names its type, such as \"list\" or \"name\"";
    if (code_is_list(code)) {
        level list = {element, json_object_get(element, keys[code]), 0, writer_buffer(writer)->len,
                      (elem_code)code};

        if (!json_is_array(list.members))
            return "expected an array of elements";
        g_array_append_val(levels, list);
        elem_write_open(writer, list.code, json_is_true(json_object_get(element, "open")));
        return NULL;
    }

    const char *fault = read_options(element, &options);

    if (fault != NULL ||
        (fault = read_value(element, code, &number, g_string_truncate(data, 0))) != NULL)
        return fault;
    if (code != KEY_RAW)
        return forced_element_write(writer, (elem_code)code, number, octets_of_buffer(data),
                                    &options);
    append_octets(writer_buffer(writer), octets_of_buffer(data));
    return NULL;
}

static const char *end_list(elem_writer *writer, const level *list)
{
    option_set options;
    option_set end = {0};
    const char *fault = read_options(list->list, &options);

    if (json_is_false(json_object_get(list->list, "endlist")))
        option_give(&end, OPTION_MISSING, 1);
    return fault != NULL ? fault
                         : forced_list_close(writer, list->code, list->start, &options, &end);
}

static void build_elements(elem_writer *writer, const json_t *elements, size_t limit, size_t offset,
                           mistake *found)
{
    GArray *levels = g_array_new(FALSE, FALSE, sizeof(level));
    GString *data = g_string_new(NULL);
    level top = {.members = elements};
    const char *fault = NULL;

    for (g_array_append_val(levels, top); levels->len > 0 && fault == NULL;) {
        level *last = &g_array_index(levels, level, levels->len - 1);

        if (last->next < json_array_size(last->members)) {
            fault =
                build_element(writer, json_array_get(last->members, last->next++), levels, data);
        } else {
            fault = last->list != NULL ? end_list(writer, last) : NULL;
            g_array_set_size(levels, levels->len - 1);
        }
        if (writer_buffer(writer)->len > limit)
            fault = "the octets exceed the limit (option --max-size)";
    }
    g_string_truncate(data, 0);
    for (guint i = 0; i < levels->len; i++) {
        const level *step = &g_array_index(levels, level, i);

        if (i >= PATH_ENDS && i + PATH_ENDS < levels->len)
            g_string_append(data, i == PATH_ENDS ? " ... " : "");
        else if (step->next > 0)
            g_string_append_printf(data, ".%s[%zu]", i == 0 ? "elements" : keys[step->code],
                                   step->next - 1);
    }
    if (fault != NULL)
        mistake_at(found, offset, "%s: %s", data->str, fault);
    buffer_free(data);
    g_array_unref(levels);
}

static void build_object(elem_writer *writer, const json_t *object, size_t limit, size_t offset,
                         mistake *found)
{
    const json_t *version = json_object_get(object, "version");
    const json_t *elements = json_object_get(object, "elements");
    const char *type = json_string_value(json_object_get(object, "type"));

    if (version != NULL &&
        (json_integer_value(version) < 1 || json_integer_value(version) > JSON_VERSION))
        mistake_at(found, offset,
                   "expected \"version\" to be the integer %d; a later release may write more",
                   JSON_VERSION);
    else if (json_is_array(elements))
        build_elements(writer, elements, limit, offset, found);
    else if (g_strcmp0(type, "diagnostic") != 0)
        mistake_at(found, offset,
                   "expected an array \"elements\"; only bags can be built from JSON");
}

static size_t skip_spaces(const GString *text, size_t offset)
{
    return offset + strspn(text->str + offset, " \t\n");
}

bool json_detect(const GString *text)
{
    return text->str[skip_spaces(text, 0)] == '{';
}

bool json_build(const GString *text, size_t limit, build_result *built, mistake *found)
{
    elem_writer *writer = elem_writer_new();
    /* Two levels for each list, two for the line and its "elements", and one for a last member. */
    size_t max_depth = 2 * (size_t)limit_table[ELEM_OPTION_MAX_DEPTH].most + 3;
    json_error_t error;

    for (size_t offset = skip_spaces(text, 0); offset < text->len && found->text == NULL;
         offset = skip_spaces(text, offset + (size_t)error.position)) {
        json_t *object =
            deep_json_load(octets_from(octets_of_buffer(text), offset), max_depth, &error);

        if (object == NULL) {
            mistake_at(found, offset + (size_t)MAX(error.position, 1) - 1, "%s", error.text);
            break;
        }
        build_object(writer, object, limit, offset, found);
        json_decref(object);
    }
    built->octets = writer_finish(writer);
    return found->text == NULL;
}
