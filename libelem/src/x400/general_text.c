#include "x400/general_text.h"

#include "base/scan.h"

#define ESCAPE "\033"
#define ASCII_IN_G0 ESCAPE "(B"

enum {
    ISO_646 = 2,
    ASCII = 6,
    SHIFT_OUT = 0x0e,
    SHIFT_IN = 0x0f,
    MOST_NAMED_SETS = 8
};

static const general_charset charsets[] = {
    {"ISO-8859-1", {ASCII, 100}, 'A'}, {"ISO-8859-2", {ASCII, 101}, 'B'},
    {"ISO-8859-3", {ASCII, 109}, 'C'}, {"ISO-8859-4", {ASCII, 110}, 'D'},
    {"ISO-8859-5", {ASCII, 144}, 'L'}, {"ISO-8859-6", {ASCII, 127}, 'G'},
    {"ISO-8859-7", {ASCII, 126}, 'F'}, {"ISO-8859-8", {ASCII, 138}, 'H'},
    {"ISO-8859-9", {ASCII, 148}, 'M'}, {"ISO-2022-JP", {ASCII, 14, 42, 87}, 0},
};

const general_charset *general_charset_named(elem_octets name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(charsets); i++) {
        if (octets_are(name, charsets[i].name))
            return &charsets[i];
    }
    return NULL;
}

void general_text_begin(GString *out, const general_charset *charset)
{
    g_string_append(out, ASCII_IN_G0);
    /* The upper half in G1, the high controls in C1, and G1 to the right. */
    if (charset->final != 0)
        g_string_append_printf(out, ESCAPE "-%c" ESCAPE "!A" ESCAPE "~", charset->final);
}

/* The first that has all the graphic sets. Senders also list 1 and 77, which are controls. */
static const general_charset *charset_of(ber_value sets)
{
    for (size_t i = 0; i < G_N_ELEMENTS(charsets); i++) {
        bool has_all = true;

        BER_EACH (set, sets) {
            int64_t number = ber_number(set, 0);

            has_all &= number == 1 || number == 77 || number == ISO_646 ||
                       (number > 0 && number <= UINT8_MAX &&
                        memchr(charsets[i].numbers, (int)number, MOST_CHARACTER_SETS) != NULL);
        }
        if (has_all)
            return &charsets[i];
    }
    return NULL;
}

/* Which of G0 to G3 hold the upper half, and which stand left and right (ISO 2022). */
typedef struct shift_state {
    bool is_upper[4];
    unsigned left;
    unsigned right;
} shift_state;

/* Reads what follows ESC. False if it brings in a set that the charset lacks. */
static bool scan_escape(scanner *s, shift_state *state, char final)
{
    char mark = scan_any(s, "()*+-./!\"~}|no");
    int set = scan_done(s) ? 0 : s->text.data[s->position];

    if (mark == '\0')
        return false;
    if (octet_in((uint8_t)mark, "~}|")) {
        state->right = (unsigned)('~' - mark) + 1;
        return true;
    }
    if (octet_in((uint8_t)mark, "no")) {
        state->left = (unsigned)(mark - 'n') + 2;
        return true;
    }
    s->position++;
    if (octet_in((uint8_t)mark, "!\""))
        return true;
    state->is_upper[mark % 4] = mark >= '-';
    return mark >= '-' ? set == final : set == 'B' || set == '@';
}

static bool remove_shifts(GString *out, elem_octets text, char final)
{
    shift_state state = {{false, true}, 0, 1};

    for (scanner s = {text, 0}; !scan_done(&s);) {
        uint8_t c = text.data[s.position++];
        bool is_upper = state.is_upper[c < 0x80 ? state.left : state.right];

        if (c == SHIFT_OUT || c == SHIFT_IN)
            state.left = c == SHIFT_OUT;
        else if (c != ESCAPE[0])
            g_string_append_c(out, (char)((c & 0x7f) < ' ' ? c : (c & 0x7f) | is_upper << 7));
        else if (!scan_escape(&s, &state, final))
            return false;
    }
    return true;
}

static gint compare_numbers(gconstpointer a, gconstpointer b)
{
    return (GPOINTER_TO_UINT(a) > GPOINTER_TO_UINT(b)) -
           (GPOINTER_TO_UINT(a) < GPOINTER_TO_UINT(b));
}

static void append_unknown_name(GString *name, ber_value sets)
{
    GList *numbers = NULL;

    BER_EACH (set, sets) {
        if (g_list_length(numbers) < MOST_NAMED_SETS)
            numbers = g_list_insert_sorted(numbers, GUINT_TO_POINTER((uint16_t)ber_number(set, 0)),
                                           compare_numbers);
    }
    g_string_append(name, "x-iso");
    for (const GList *number = numbers; number != NULL; number = number->next)
        g_string_append_printf(name, "-%u", GPOINTER_TO_UINT(number->data));
    g_list_free(numbers);
}

void general_text_normalize(GString *text, ber_value sets, GString *name)
{
    const general_charset *charset = charset_of(sets);
    GString *plain = g_string_new(NULL);

    if (charset != NULL && charset->final == 0 && text_is_ascii(octets_of_buffer(text))) {
        g_string_erase(text, 0,
                       g_str_has_prefix(text->str, ASCII_IN_G0) ? sizeof ASCII_IN_G0 - 1 : 0);
        g_string_append(name, charset->name);
    } else if (charset != NULL && charset->final != 0 &&
               remove_shifts(plain, octets_of_buffer(text), charset->final)) {
        buffer_set(text, octets_of_buffer(plain));
        g_string_append(name, charset->name);
    } else {
        append_unknown_name(name, sets);
    }
    buffer_free(plain);
}
