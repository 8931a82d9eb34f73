#include "lib/notation/reader.h"

#include "element/value.h"
#include "imp/mpm.h"
#include "lib/cli/cli.h"
#include "lib/cli/suggestion.h"
#include "lib/notation/containers.h"
#include "lib/notation/forced_element.h"

enum {
    /* So many characters may be read, or octets moved, for each octet that may be built. */
    WORK_FACTOR = 8,
    MAX_NOTES = 100
};

#define ANY_ELEMENT (ALLOW(BITS) | ALLOW(CODE))

/* A list or a container that is open. */
typedef struct block {
    const container *kind; /* NULL for a list */
    option_set *options;   /* NULL if there are none, since a million lists may be open */
    size_t start;
    size_t offset; /* of its word in the text */
    elem_code code;
} block;

typedef struct builder {
    token_stream s;
    elem_writer *writer;
    GString *out;
    GString *data; /* of the element being read */
    GArray *blocks;
    build_result *built;
    size_t limit;
    size_t offset; /* of the word being carried out */
    mistake *found;
} builder;

static const option_set no_options;

static bool judge(builder *b, const char *fault)
{
    return fault == NULL || mistake_at(b->found, b->offset, "%s", fault);
}

static bool has_room(builder *b, uint64_t more)
{
    return b->out->len + b->data->len + more <= b->limit ||
           mistake_at(b->found, b->offset, "the octets exceed the limit of %zu (option --max-size)",
                      b->limit);
}

/* Strings, each perhaps with "* times", joined. A number among them is taken as its digits. */
static bool read_data(builder *b)
{
    token_stream *s = &b->s;

    if (s->current.kind != TOKEN_STRING)
        return tokens_expected(s, "a string in double quotes");
    while (s->current.kind == TOKEN_STRING || s->current.kind == TOKEN_NUMBER) {
        size_t start = b->data->len;
        size_t size = s->current.text.size;
        int64_t times = 1;

        append_octets(b->data, s->current.text);
        tokens_advance(s);
        if (tokens_take(s, "*") && !tokens_number(s, "the repetition", 0, UINT32_MAX, &times))
            return false;

        uint64_t total = size * (uint64_t)times;

        if (!has_room(b, total - MIN(total, size)) || !tokens_spend(s, total))
            return false;
        g_string_set_size(b->data, start + (size_t)total);
        for (; size < total; size *= 2)
            memcpy(b->data->str + start + size, b->data->str + start,
                   MIN(size, (size_t)total - size));
    }
    return true;
}

static bool read_zeros(builder *b)
{
    int64_t count;

    if (!tokens_number(&b->s, "PAD", 0, MAX_COUNT, &count) || !has_room(b, (uint64_t)count))
        return false;
    memset(g_string_set_size(b->data, (size_t)count)->str, 0, (size_t)count);
    return true;
}

static bool read_epi(builder *b)
{
    int64_t small;

    if (token_to_integer(&b->s.current, &small))
        text_append_int(b->data, small);
    else
        append_octets(b->data, b->s.current.text);

    GString *digits = g_steal_pointer(&b->data);

    b->data = g_string_new(NULL);

    bool sound = value_parse_epi(b->data, octets_of_buffer(digits)) &&
                 tokens_spend(&b->s, digits->len * b->data->len);

    buffer_free(digits);
    if (!sound)
        return tokens_expected(
            &b->s, "a decimal number that fits 1024 octets, or x\"...\" for the octets");
    tokens_advance(&b->s);
    return true;
}

/* Bits are written as a number of 0s and 1s, or as octets of which `count` bits are meant. */
static bool read_bits(builder *b, int64_t *bits)
{
    elem_octets digits = b->s.current.text;

    if (b->s.current.kind != TOKEN_NUMBER) {
        bool sound = read_data(b);

        *bits = 8 * (int64_t)b->data->len;
        return sound;
    }
    if (strspn((const char *)digits.data, "01") != digits.size)
        return tokens_expected(&b->s, "the digits 0 and 1, or x\"...\" for the octets");
    for (size_t i = 0; i < digits.size; i += 8) {
        unsigned octet = 0;

        for (size_t bit = i; bit < i + 8; bit++)
            octet = octet << 1 | (bit < digits.size && digits.data[bit] == '1');
        append_number(b->data, octet, 1);
    }
    *bits = (int64_t)digits.size;
    tokens_advance(&b->s);
    return true;
}

/* Views C and D of the RFC's Example 2 write INTEGER:"10,1,0,52,0,45". */
static bool takes_address_as_name(builder *b)
{
    uint8_t address[6];
    mistake note = {0};

    if (b->s.current.kind != TOKEN_STRING || !imp_parse_ia(b->s.current.text, address))
        return false;
    if (b->built->notes->len < MAX_NOTES) {
        mistake_at(&note, b->offset,
                   "note: an INTEGER cannot hold the address %s, so it becomes a NAME",
                   text_quote(b->s.current.text).text);
        g_array_append_val(b->built->notes, note);
    }
    return true;
}

static bool read_value(builder *b, elem_code *code, int64_t *value)
{
    token_stream *s = &b->s;
    bool is_number = s->current.kind == TOKEN_NUMBER;

    if (*code == ELEM_INTEGER && takes_address_as_name(b))
        *code = ELEM_NAME;
    /* RFC 767's Example 2 writes index:"1". */
    if (*code == ELEM_INDEX && s->current.kind == TOKEN_STRING &&
        text_to_uint(s->current.text, &(uint64_t){0}))
        s->current.kind = TOKEN_NUMBER;
    switch (*code) {
    case ELEM_NOP:
        return true;
    case ELEM_BOOLEAN:
        *value = tokens_take(s, "TRUE");
        return *value != 0 || tokens_take(s, "FALSE") ||
               (is_number ? tokens_number(s, "BOOLEAN", 0, UINT8_MAX, value)
                          : tokens_expected(s, "TRUE or FALSE"));
    case ELEM_INTEGER:
        return tokens_number(s, "INTEGER", INT32_MIN, INT32_MAX, value);
    case ELEM_INDEX:
    case ELEM_S_TAG:
    case ELEM_S_REF:
        return tokens_number(s, code_name(*code), 0, UINT16_MAX, value);
    case ELEM_PAD:
        return is_number ? read_zeros(b) : read_data(b);
    case ELEM_EPI:
        return is_number ? read_epi(b) : read_data(b);
    case ELEM_BITSTR:
        return read_bits(b, value);
    default:
        return read_data(b);
    }
}

static bool open_block(builder *b, const container *kind, elem_code code, const option_set *options)
{
    block opened = {kind, options->given != 0 ? g_memdup2(options, sizeof *options) : NULL,
                    b->out->len, b->offset, code};

    g_array_append_val(b->blocks, opened);
    return tokens_spend(&b->s, WORK_FACTOR *
                                   (sizeof opened + (options->given != 0 ? sizeof *options : 0)));
}

static void clear_block(gpointer opened)
{
    g_free(((block *)opened)->options);
}

static const block *innermost(const builder *b)
{
    return b->blocks->len > 0 ? &g_array_index(b->blocks, block, b->blocks->len - 1) : NULL;
}

static bool close_block(builder *b, bool is_list, const option_set *end_options)
{
    const block *last = innermost(b);
    GArray *datagrams = b->built->datagrams;

    if (last == NULL)
        return judge(
            b, is_list ? "this ENDLIST has no list to end; ENDLIST[stray] writes one all the same"
                       : "this END has nothing to end");
    if (is_list != (last->kind == NULL))
        return judge(b, is_list ? "expected END, found ENDLIST" : "expected ENDLIST, found END");

    const option_set *options = last->options != NULL ? last->options : &no_options;
    const char *fault = NULL;

    b->offset = last->offset;
    if (is_list) {
        fault = forced_list_close(b->writer, last->code, last->start, options, end_options);
    } else if (tokens_spend(&b->s, b->out->len - last->start)) {
        /* The PDUs inside a container are just its octets. */
        while (datagrams->len > 0 &&
               g_array_index(datagrams, span, datagrams->len - 1).offset >= last->start &&
               span_end(g_array_index(datagrams, span, datagrams->len - 1)) > last->start)
            g_array_set_size(datagrams, datagrams->len - 1);
        fault = last->kind->close(&(contents){b->out, last->start, options, datagrams, &b->s});
    }
    g_array_set_size(b->blocks, b->blocks->len - 1);
    return judge(b, fault);
}

static bool build_element(builder *b, elem_code code)
{
    uint32_t allowed = ANY_ELEMENT | (code_layouts[code].count_width > 0 ? ALLOW(COUNT) : 0) |
                       (code_is_list(code) ? ALLOW(ITEMS) | ALLOW(OPEN) : 0) |
                       (code == ELEM_ENDLIST ? ALLOW(MISSING) | ALLOW(STRAY) : 0) |
                       (code == ELEM_ENCRYPT ? ALLOW(ALGORITHM) | ALLOW(KEY) : 0);
    option_set options;
    int64_t value = 0;

    if (!options_read(&b->s, allowed, &options))
        return false;
    if (code_is_list(code)) {
        /* RFC 767 writes list:( and )endlist. */
        tokens_take(&b->s, "(");
        return open_block(b, NULL, code, &options) &&
               elem_write_open(b->writer, code, option_given(&options, OPTION_OPEN));
    }
    if (code == ELEM_ENDLIST && !option_given(&options, OPTION_STRAY))
        return close_block(b, true, &options);
    return (code == ELEM_ENDLIST || read_value(b, &code, &value)) &&
           judge(b,
                 forced_element_write(b->writer, code, value, octets_of_buffer(b->data), &options));
}

/* The words for plain octets. A width of 0 takes strings. */
static const struct {
    const char *word;
    size_t width;
    const char *after;
} plain_words[] = {
    {"RAW", 0, ""}, {"LINE", 0, "\r\n"}, {"U8", 1, ""}, {"U16", 2, ""}, {"U32", 4, ""}};

static bool build_plain(builder *b, size_t which)
{
    size_t width = plain_words[which].width;
    int64_t value = 0;

    if (width > 0 ? !tokens_number(&b->s, plain_words[which].word, 0, (INT64_C(1) << 8 * width) - 1,
                                   &value)
                  : !read_data(b))
        return false;
    append_number(b->out, (uint64_t)value, width);
    append_octets(b->out, octets_of_buffer(b->data));
    g_string_append(b->out, plain_words[which].after);
    return true;
}

static bool reject_word(builder *b)
{
    suggestion search = {.wanted = (const char *)b->s.current.text.data};
    char expected[80] = "an element, such as LIST or NAME";

    for (unsigned code = 0; b->s.current.kind == TOKEN_WORD && code < CODE_COUNT; code++)
        suggestion_consider(&search, code_name(code));
    if (search.best != NULL)
        g_snprintf(expected, sizeof expected, "an element, perhaps %s", search.best);
    return tokens_expected(&b->s, expected);
}

static bool build_statement(builder *b)
{
    option_set options;
    int64_t version;

    b->offset = b->s.current.offset;
    if (tokens_take(&b->s, ")"))
        return tokens_take(&b->s, "ENDLIST") ? build_element(b, ELEM_ENDLIST)
                                             : tokens_expected(&b->s, "ENDLIST after \")\"");
    for (unsigned code = 0; code < CODE_COUNT; code++) {
        if (tokens_take(&b->s, code_name(code)))
            return build_element(b, (elem_code)code);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(plain_words); i++) {
        if (tokens_take(&b->s, plain_words[i].word))
            return build_plain(b, i);
    }
    for (const container *kind = containers; kind->word != NULL; kind++) {
        if (tokens_take(&b->s, kind->word))
            return options_read(&b->s, kind->allowed, &options) &&
                   open_block(b, kind, ELEM_NOP, &options);
    }
    if (tokens_take(&b->s, "END"))
        return close_block(b, false, &no_options);
    if (tokens_take(&b->s, "NOTATION"))
        return tokens_number(&b->s, "the version of the notation", 1, NOTATION_VERSION, &version);
    return reject_word(b);
}

static void check_end(builder *b)
{
    const block *last = innermost(b);
    size_t covered = 0;

    if (last != NULL && last->kind != NULL)
        mistake_at(b->found, last->offset, "expected the END of this %s", last->kind->word);
    else if (last != NULL)
        mistake_at(b->found, last->offset,
                   "expected the ENDLIST of this %s; ENDLIST[missing] leaves it out",
                   code_name(last->code));
    for (guint i = 0; i < b->built->datagrams->len; i++)
        covered += g_array_index(b->built->datagrams, span, i).length;
    if (b->built->datagrams->len > 0 && covered != b->out->len)
        mistake_at(b->found, b->s.current.offset,
                   "expected all octets in PDUs or none; DATAGRAM holds any");
}

bool notation_build(const GString *text, size_t limit, build_result *built, mistake *found)
{
    builder b = {
        .writer = elem_writer_new(),
        .data = g_string_new(NULL),
        .blocks = g_array_new(FALSE, FALSE, sizeof(block)),
        .built = built,
        .limit = limit,
        .found = found,
    };

    b.out = writer_buffer(b.writer);
    g_array_set_clear_func(b.blocks, clear_block);
    tokens_init(&b.s, text, WORK_FACTOR * ((uint64_t)limit + text->len) + (1 << 20), found);
    while (b.s.current.kind != TOKEN_END && build_statement(&b)) {
        g_string_truncate(b.data, 0);
        if (!has_room(&b, 0))
            break;
    }
    check_end(&b);
    tokens_clear(&b.s);
    g_array_unref(b.blocks);
    buffer_free(b.data);
    built->octets = writer_finish(b.writer);
    return found->text == NULL;
}
