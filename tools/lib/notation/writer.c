#include "lib/notation/writer.h"

#include "base/lines.h"
#include "codec/ber.h"
#include "element/outline.h"
#include "element/value.h"
#include "lib/cli/output.h"
#include "lib/cli/terminal.h"
#include "report/limits.h"

enum {
    MAX_INDENT = 30,
    HEX_ROW = 32,
    TEXT_ROW = 64,
    SHORT_BITS = 64,
    MAX_BER_DEPTH = 32
};

static GString *new_line(size_t depth)
{
    GString *out = output_buffer();

    output_pace();
    pad_to(out, out->len, 2 * MIN(depth, MAX_INDENT));
    return out;
}

/* Long data goes on as further strings, on lines of their own. Text breaks at its line ends. */
static void append_data(GString *out, elem_octets data, bool as_text, size_t depth)
{
    size_t offset = 0;

    do {
        elem_octets row = octets_at(data, (span){offset, as_text ? TEXT_ROW : HEX_ROW});

        if (offset > 0) {
            g_string_append_c(out, '\n');
            new_line(depth + 2);
        }
        if (as_text) {
            row.size = MIN(row.size, octets_find(row, 0, '\n') + 1);
            text_escape(g_string_append_c(out, '"'), row, TEXT_QUOTED_OCTETS);
        } else {
            text_append_hex(g_string_append(out, "x\""), row);
        }
        g_string_append_c(out, '"');
        offset += row.size;
    } while (offset < data.size);
}

static void print_raw(elem_octets data, size_t depth)
{
    GString *out = g_string_append(new_line(depth), "RAW:");

    append_data(out, data, false, depth);
    g_string_append_c(out, '\n');
}

/* Adds to the brackets of the word that ended at `word_end`, unless the value is negative. */
static void add_option(GString *out, size_t word_end, const char *name, int64_t value)
{
    if (value < 0)
        return;
    if (out->len > word_end)
        out->str[out->len - 1] = ' ';
    else
        g_string_append_c(out, '[');
    g_string_append(out, name);
    if (strcmp(name, "bits=") == 0)
        g_string_append_printf(out, "%d%d", (int)(value >> 1), (int)(value & 1));
    else if (g_str_has_suffix(name, "="))
        text_append_int(out, value);
    g_string_append_c(out, ']');
}

static bool is_zeros(elem_octets data)
{
    return data.size == 0 ||
           (data.data[0] == 0 && memcmp(data.data, data.data + 1, data.size - 1) == 0);
}

static void append_scalar(GString *out, const elem_element *element, elem_octets data,
                          bool bits_as_digits)
{
    if (element->code == ELEM_BOOLEAN && element->value <= 1) {
        g_string_append(out, element->value != 0 ? "TRUE" : "FALSE");
    } else if (code_layouts[element->code].count_width == 0) {
        text_append_int(out, element->value);
    } else if (element->code == ELEM_PAD && is_zeros(data)) {
        text_append_uint(out, data.size);
    } else if (element->code == ELEM_EPI && epi_is_shortest(data) && data.size <= EPI_MAX_DECIMAL) {
        value_append_epi(out, data);
    } else if (bits_as_digits) {
        for (size_t bit = 0; bit < element->count; bit++)
            g_string_append_c(out, (char)('0' + (data.data[bit / 8] >> (7 - bit % 8) & 1)));
    } else {
        append_data(out, data, element->code == ELEM_NAME || element->code == ELEM_TEXT,
                    element->depth);
    }
}

static void print_scalar(GString *out, const outline *walk)
{
    const elem_element *element = &walk->element;
    elem_octets data = element->data;
    size_t word_end = g_string_append(out, code_name(element->code))->len;
    size_t natural = element->code == ELEM_BITSTR ? 8 * data.size : data.size;
    size_t ignored;
    bool bits_as_digits = element->code == ELEM_BITSTR && walk->status == ELEM_OK &&
                          element->count > 0 && element->count <= SHORT_BITS &&
                          elem_element_check(element, &ignored) == ELEM_FLAW_NONE;

    add_option(out, word_end, "bits=", element->high_bits != 0 ? element->high_bits >> 6 : -1);
    add_option(out, word_end, "count=",
               element->count != natural && !bits_as_digits ? (int64_t)element->count : -1);
    if (element->code == ELEM_ENCRYPT && data.size >= ENCRYPT_PREFIX) {
        add_option(out, word_end, "algorithm=", data.data[0]);
        add_option(out, word_end, "key=", get_u16(data.data + 1));
        data = octets_from(data, ENCRYPT_PREFIX);
    }
    if (element->code != ELEM_NOP)
        append_scalar(g_string_append_c(out, ':'), element, data, bits_as_digits);
}

static int compare_lists(const void *a, const void *b)
{
    size_t left = ((const outline_list *)a)->offset;
    size_t right = ((const outline_list *)b)->offset;

    return (left > right) - (left < right);
}

static void begin_walk(outline *walk, elem_octets data)
{
    outline_init(walk, data, (uint32_t)limit_table[ELEM_OPTION_MAX_DEPTH].most);
    walk->lenient = true;
}

/* A list's options come before its members, but are known only after them. */
static GArray *find_forced_lists(elem_octets data)
{
    GArray *lists = g_array_new(FALSE, FALSE, sizeof(outline_list));
    outline_step step;
    outline walk;

    for (begin_walk(&walk, data); (step = outline_next(&walk)) != OUTLINE_END;) {
        const outline_list *list = &walk.list;

        if (step == OUTLINE_CLOSE &&
            (list->forced_count >= 0 || list->forced_items >= 0 || list->forced_bits >= 0))
            g_array_append_vals(lists, list, 1);
    }
    outline_clear(&walk);
    g_array_sort(lists, compare_lists);
    return lists;
}

static void print_list_start(GString *out, const elem_element *element, const outline_list *forced)
{
    size_t word_end = g_string_append(out, code_name(element->code))->len;

    add_option(out, word_end, "open", element->count == 0 ? 1 : -1);
    if (forced != NULL) {
        add_option(out, word_end, "bits=", forced->forced_bits);
        add_option(out, word_end, "count=", forced->forced_count);
        add_option(out, word_end, "items=", forced->forced_items);
    }
    g_string_append_c(out, ':');
}

static void print_endlist(GString *out, const outline *walk)
{
    size_t word_end = g_string_append(out, "ENDLIST")->len;

    add_option(out, word_end, "stray", walk->status == ELEM_STRAY_ENDLIST ? 1 : -1);
    add_option(out, word_end, "missing", walk->element.size == 0 ? 1 : -1);
    add_option(out, word_end,
               "bits=", walk->element.high_bits != 0 ? walk->element.high_bits >> 6 : -1);
}

/* As in the RFC, a name and a plain value share a line. */
static bool is_pair_name(const outline *walk, outline_step step)
{
    const elem_element *element = &walk->element;

    return step == OUTLINE_VALUE && element->code == ELEM_NAME && element->depth > 0 &&
           walk->cursor.levels[element->depth - 1].code == ELEM_PROPLIST &&
           walk->inside[element->depth].members % 2 == 1;
}

static void print_elements(elem_octets data)
{
    GArray *forced = find_forced_lists(data);
    GString *out = output_buffer();
    bool line_is_open = false;
    guint next = 0;
    outline_step step;
    outline walk;

    for (begin_walk(&walk, data); (step = outline_next(&walk)) != OUTLINE_END;) {
        const elem_element *element = &walk.element;
        const outline_list *list =
            next < forced->len ? &g_array_index(forced, outline_list, next) : NULL;
        bool is_forced = step == OUTLINE_OPEN && list != NULL && list->offset == element->offset;
        bool is_endlist = step == OUTLINE_CLOSE || walk.status == ELEM_STRAY_ENDLIST;

        if (line_is_open)
            g_string_append_c(out, step == OUTLINE_VALUE ? ' ' : '\n');
        if (step == OUTLINE_RAW && !is_endlist) {
            print_raw(outline_octets(&walk), element->depth);
            line_is_open = false;
            continue;
        }
        if (!line_is_open || step != OUTLINE_VALUE)
            new_line(element->depth);
        if (is_endlist)
            print_endlist(out, &walk);
        else if (step == OUTLINE_OPEN)
            print_list_start(out, element, is_forced ? list : NULL);
        else
            print_scalar(out, &walk);
        next += is_forced;
        walk.raw_end = false;
        line_is_open = is_pair_name(&walk, step);
        g_string_append_c(out, line_is_open ? ',' : '\n');
    }
    outline_clear(&walk);
    g_array_unref(forced);
}

static void print_lines(elem_octets data)
{
    for (size_t offset = 0; offset < data.size;) {
        text_line line = text_line_at(data, offset);
        bool crlf = line.ended && !line.bare_lf;
        GString *out = g_string_append(new_line(0), crlf ? "LINE:" : "RAW:");

        append_data(out, octets_at(data, crlf ? line.content : span_between(offset, line.next)),
                    true, 0);
        g_string_append_c(out, '\n');
        offset = line.next;
    }
}

static void print_ber_start(const ber_header *value, elem_octets data, size_t depth)
{
    GString *out = new_line(depth);
    size_t width = value->content - value->offset - 2;
    bool shortest = width == 0 || (data.data[value->offset + 2] != 0 && value->length >= 0x80);
    size_t word_end = g_string_append(out, "BER")->len;

    g_string_append_printf(out, "[tag=0x%02x]", data.data[value->offset]);
    add_option(out, word_end, "indefinite", value->indefinite ? 1 : -1);
    add_option(out, word_end, "width=", shortest ? -1 : (int64_t)width);
    g_string_append(out, ":\n");
}

/* With `print` false it only tries, and says whether the data is BER that the notation can spell.
 */
static bool print_ber(elem_octets data, bool print)
{
    ber_header open[MAX_BER_DEPTH];
    size_t depth = 0;

    for (size_t position = 0; depth > 0 || position < data.size;) {
        ber_header *value = &open[depth];
        size_t offset = position;
        ber_status status = ber_next(data, depth > 0 ? value - 1 : NULL, &position, value);

        if (status == BER_END && position - offset <= 2) {
            depth--;
        } else if (status != BER_OK || (value->identifier & 0x1f) == 0x1f ||
                   depth + 1 == MAX_BER_DEPTH || (!value->indefinite && value->bound > data.size)) {
            return false;
        } else {
            if (print)
                print_ber_start(value, data, depth);
            depth += value->constructed;
            if (value->constructed)
                continue;
            position = (size_t)value->bound;
            if (print)
                print_raw(octets_at(data, span_between(value->content, position)), depth + 1);
        }
        if (print)
            g_string_append(new_line(depth), "END\n");
    }
    return true;
}

void notation_print(elem_octets data, elem_kind kind)
{
    if (kind == ELEM_KIND_IMP || kind == ELEM_KIND_ELEMENTS)
        print_elements(data);
    else if (kind == ELEM_KIND_MULE || kind == ELEM_KIND_MAIL || kind == ELEM_KIND_NEWS ||
             kind == ELEM_KIND_NNTP)
        print_lines(data);
    else if ((kind == ELEM_KIND_CDT || kind == ELEM_KIND_P1) && print_ber(data, false))
        print_ber(data, true);
    else if (data.size > 0)
        print_raw(data, 0);
}

size_t notation_whole_part(elem_octets start, elem_kind kind)
{
    size_t size = 0;
    outline walk;

    if (kind != ELEM_KIND_IMP) {
        for (size = start.size; size > 0 && start.data[size - 1] != '\n';)
            size--;
        return size;
    }
    for (begin_walk(&walk, start); outline_next(&walk) != OUTLINE_END;) {
        if (walk.status == ELEM_OK && walk.cursor.depth == 0)
            size = walk.cursor.position;
    }
    outline_clear(&walk);
    return size;
}
