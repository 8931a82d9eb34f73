#include "lib/notation/token_stream.h"

#include "base/scan.h"

#include <inttypes.h>

enum {
    MAX_FRAMES = 64,
    MAX_ARGUMENTS = 9
};

typedef struct argument {
    token_kind kind;
    GString *text;
} argument;

/* A REPEAT or a USE that is being carried out. */
typedef struct frame {
    size_t offset; /* of that word */
    size_t resume; /* the start of the REPEAT's body, or the place after the USE */
    int64_t times; /* 0 for a USE */
    int64_t count;
    argument arguments[MAX_ARGUMENTS];
} frame;

static void clear_frame(gpointer data)
{
    frame *f = data;

    for (size_t i = 0; i < MAX_ARGUMENTS && f->arguments[i].text != NULL; i++)
        buffer_free(f->arguments[i].text);
}

void tokens_init(token_stream *s, const GString *source, uint64_t work, mistake *found)
{
    *s = (token_stream){
        .lex = {source, 0, g_string_new(NULL), found},
        .text = g_string_new(NULL),
        .frames = g_array_new(FALSE, FALSE, sizeof(frame)),
        .definitions = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .work_left = work,
    };
    g_array_set_clear_func(s->frames, clear_frame);
    tokens_advance(s);
}

void tokens_clear(token_stream *s)
{
    buffer_free(s->lex.scratch);
    buffer_free(s->text);
    g_array_unref(s->frames);
    g_hash_table_destroy(s->definitions);
}

bool tokens_spend(token_stream *s, uint64_t work)
{
    if (work > s->work_left)
        return mistake_at(
            s->lex.found, s->current.offset,
            "the repetitions take more work than the size limit allows (option --max-size)");
    s->work_left -= work;
    return true;
}

bool tokens_expected(token_stream *s, const char *expected)
{
    const token *t = &s->current;

    return mistake_at(s->lex.found, t->offset, "expected %s, found %s%s", expected,
                      t->kind == TOKEN_STRING ? "the string " : "",
                      t->kind == TOKEN_END ? "the end of the text" : text_quote(t->text).text);
}

bool token_to_integer(const token *number, int64_t *value)
{
    scanner s = {number->text, 0};
    bool negative = scan_any(&s, "+-") == '-';
    const char *digits = (const char *)number->text.data + s.position;
    bool hex = octets_begin(octets_from(number->text, s.position), "0x");
    guint64 magnitude = 0;
    uint32_t part;

    if (number->kind != TOKEN_NUMBER)
        return false;
    if (g_ascii_string_to_unsigned(digits + (hex ? 2 : 0), hex ? 16 : 10, 0, INT64_MAX / 2,
                                   &magnitude, NULL)) {
        *value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
        return true;
    }
    s.position = 0;
    *value = 0;
    for (int i = 0; i < 4; i++) {
        if ((i > 0 && !scan_any(&s, ".")) || !scan_digits(&s, 1, 3, &part) || part > UINT8_MAX)
            return false;
        *value = *value << 8 | part;
    }
    return scan_done(&s);
}

static bool check_number(token_stream *s, const char *what, int64_t least, int64_t most,
                         int64_t *value)
{
    char expected[120];

    if (token_to_integer(&s->current, value) && *value >= least && *value <= most)
        return true;
    g_snprintf(expected, sizeof expected, "a number from %" PRId64 " to %" PRId64 " for %s", least,
               most, what);
    return tokens_expected(s, expected);
}

/* The innermost REPEAT, or the innermost USE. */
static frame *innermost(const token_stream *s, bool repeat)
{
    for (guint i = s->frames->len; i > 0; i--) {
        frame *f = &g_array_index(s->frames, frame, i - 1);

        if ((f->times > 0) == repeat)
            return f;
    }
    return NULL;
}

static void set_current(token_stream *s, token_kind kind, elem_octets text)
{
    buffer_set(s->text, text);
    s->current.kind = kind;
    s->current.text = octets_of_buffer(s->text);
}

/* "$" counts the rounds from 0, and "$+1" adds to that. */
static void substitute_counter(token_stream *s)
{
    const frame *repeat = innermost(s, true);
    const char *after = s->lex.source->str + s->lex.position;
    int64_t more = 0;

    if (repeat == NULL) {
        mistake_at(s->lex.found, s->current.offset, "$ stands outside any REPEAT");
        return;
    }
    if (*after == '+' || *after == '-') {
        s->current = lexer_next(&s->lex);
        check_number(s, "the sum", INT32_MIN, INT32_MAX, &more);
    }
    text_append_int(g_string_truncate(s->lex.scratch, 0), repeat->count + more);
    set_current(s, TOKEN_NUMBER, octets_of_buffer(s->lex.scratch));
}

/* Reads the next token as it stands, but for $ and $1. */
static void read_plain(token_stream *s, bool substitute)
{
    size_t before = s->lex.position;

    s->current = lexer_next(&s->lex);
    tokens_spend(s, s->lex.position - before + 1);
    if (substitute && s->current.kind == TOKEN_COUNTER) {
        substitute_counter(s);
    } else if (substitute && s->current.kind == TOKEN_ARGUMENT) {
        const frame *use = innermost(s, false);
        const argument *passed =
            use != NULL ? &use->arguments[s->current.text.data[0] - '1'] : NULL;

        if (passed == NULL || passed->text == NULL)
            mistake_at(s->lex.found, use != NULL ? use->offset : s->current.offset,
                       "nothing was passed for $%c", s->current.text.data[0]);
        else if (tokens_spend(s, passed->text->len))
            set_current(s, passed->kind, octets_of_buffer(passed->text));
    }
    if (s->lex.found->text != NULL)
        s->current.kind = TOKEN_END;
}

static bool is_word(const token_stream *s, const char *word)
{
    return (s->current.kind == TOKEN_WORD || s->current.kind == TOKEN_MARK) &&
           octets_are(s->current.text, word);
}

static void skip_block(token_stream *s, size_t offset, const char *opening, const char *closing)
{
    for (size_t depth = 1; depth > 0;) {
        read_plain(s, false);
        if (s->current.kind == TOKEN_END) {
            mistake_at(s->lex.found, offset, "expected the %s of this %s", closing, opening);
            return;
        }
        depth += is_word(s, opening);
        depth -= is_word(s, closing);
    }
}

static void push(token_stream *s, frame *f)
{
    if (s->frames->len == MAX_FRAMES)
        mistake_at(s->lex.found, f->offset, "REPEAT and USE are nested more than %d deep",
                   MAX_FRAMES);
    g_array_append_vals(s->frames, f, 1);
}

static void begin_repeat(token_stream *s)
{
    frame f = {.offset = s->current.offset};

    read_plain(s, true);
    if (!check_number(s, "REPEAT", 0, UINT32_MAX, &f.times))
        return;
    f.resume = s->lex.position;
    if (f.times == 0)
        skip_block(s, f.offset, "REPEAT", "ENDREPEAT");
    else
        push(s, &f);
}

static void end_frame(token_stream *s, bool repeat)
{
    frame *f = s->frames->len > 0 ? &g_array_index(s->frames, frame, s->frames->len - 1) : NULL;

    if (f == NULL || (f->times > 0) != repeat) {
        tokens_expected(s, f != NULL && !repeat ? "ENDREPEAT"
                                                : "an element, since there is nothing here to end");
        return;
    }

    bool again = repeat && ++f->count < f->times;

    if (again || !repeat)
        s->lex.position = f->resume;
    if (!again)
        g_array_set_size(s->frames, s->frames->len - 1);
}

/* Reads the name of a definition, in lower case and for g_free; or NULL. */
static char *read_name(token_stream *s)
{
    read_plain(s, true);
    if (s->current.kind != TOKEN_WORD && !tokens_expected(s, "the name of a definition"))
        return NULL;
    return g_ascii_strdown((const char *)s->current.text.data, (gssize)s->current.text.size);
}

static void define(token_stream *s)
{
    size_t offset = s->current.offset;
    char *name = read_name(s);

    if (name == NULL)
        return;
    g_hash_table_replace(s->definitions, name, GSIZE_TO_POINTER(s->lex.position));
    skip_block(s, offset, "DEFINE", "ENDDEFINE");
}

static void read_arguments(token_stream *s, frame *f)
{
    size_t after_name = s->lex.position;

    read_plain(s, false);
    if (!is_word(s, "(")) {
        s->lex.position = after_name;
        return;
    }
    for (size_t i = 0; read_plain(s, true), !is_word(s, ")"); i++) {
        if (i == MAX_ARGUMENTS || s->current.kind == TOKEN_END || s->current.kind == TOKEN_MARK) {
            tokens_expected(s, "\")\" after at most 9 strings, numbers or words");
            return;
        }
        f->arguments[i] = (argument){s->current.kind, buffer_of(s->current.text)};
    }
}

static void use(token_stream *s)
{
    frame f = {.offset = s->current.offset};
    char *name = read_name(s);
    size_t body = name != NULL ? GPOINTER_TO_SIZE(g_hash_table_lookup(s->definitions, name)) : 0;

    g_free(name);
    if (body == 0) {
        tokens_expected(s, "a name that an earlier DEFINE has");
        return;
    }
    read_arguments(s, &f);
    f.resume = s->lex.position;
    push(s, &f);
    s->lex.position = body;
}

void tokens_advance(token_stream *s)
{
    for (read_plain(s, true); s->current.kind == TOKEN_WORD; read_plain(s, true)) {
        if (is_word(s, "REPEAT"))
            begin_repeat(s);
        else if (is_word(s, "ENDREPEAT") || is_word(s, "ENDDEFINE"))
            end_frame(s, is_word(s, "ENDREPEAT"));
        else if (is_word(s, "DEFINE"))
            define(s);
        else if (is_word(s, "USE"))
            use(s);
        else
            return;
    }
    if (s->current.kind == TOKEN_END && innermost(s, true) != NULL)
        mistake_at(s->lex.found, innermost(s, true)->offset,
                   "expected the ENDREPEAT of this REPEAT");
}

bool tokens_take(token_stream *s, const char *word)
{
    if (!is_word(s, word))
        return false;
    tokens_advance(s);
    return true;
}

bool tokens_number(token_stream *s, const char *what, int64_t least, int64_t most, int64_t *value)
{
    if (!check_number(s, what, least, most, value))
        return false;
    tokens_advance(s);
    return true;
}
