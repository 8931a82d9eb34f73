#include "mail/charset.h"

#include <errno.h>

#define NO_CONVERTER ((GIConv)-1)
#define REPLACEMENT "\xef\xbf\xbd"

enum {
    LONGEST_LABEL = 40,
    ESC = 0x1b,
    SHIFT_OUT = 0x0e,
    SHIFT_IN = 0x0f
};

/* The names are iconv's. `wider` is what Windows writes under the same label. */
typedef struct charset {
    const char *label;
    const char *name;
    const char *wider;
} charset;

static const charset charsets[] = {
    /* Nobody means the C1 controls, where Windows has its quotation marks and dashes. */
    {"iso-8859-1", "CP1252", "ISO-8859-1"},
    {"latin1", "CP1252", "ISO-8859-1"},
    /* RFC 1556: the suffix only says in which order the text is shown. */
    {"iso-8859-6-i", "ISO-8859-6", NULL},
    {"iso-8859-6-e", "ISO-8859-6", NULL},
    {"iso-8859-8-i", "ISO-8859-8", "CP1255"},
    {"iso-8859-8-e", "ISO-8859-8", "CP1255"},
    {"iso-8859-9", "CP1254", "ISO-8859-9"},
    {"tis-620", "CP874", NULL},
    {"windows-874", "CP874", NULL},
    {"mac-roman", "MACINTOSH", NULL},
    {"unicode-1-1-utf-7", "UTF-7", NULL},
    {"unicode-1-1-utf-8", "UTF-8", NULL},
    {"ks_c_5601-1987", "CP949", NULL},
    {"ks_c_5601-1989", "CP949", NULL},
    {"ks_c_5601", "CP949", NULL},
    {"ksc5601", "CP949", NULL},
    {"windows-949", "CP949", NULL},
    {"euc-kr", "CP949", NULL},
    {"gb2312", "GB2312", "GB18030"},
    {"gb_2312-80", "GB2312", "GB18030"},
    {"euc-cn", "GB2312", "GB18030"},
    {"gbk", "GBK", "GB18030"},
    {"big5", "BIG5", "BIG5-HKSCS"},
    {"shift_jis", "SHIFT_JIS", "CP932"},
    {"shift-jis", "SHIFT_JIS", "CP932"},
    {"sjis", "SHIFT_JIS", "CP932"},
    {"euc-jp", "EUC-JP", "EUC-JP-MS"},
};

/* Labels that say nothing about octets above 127. */
static const char *const vague_labels[] = {"us-ascii",     "ascii",        "unknown",
                                           "unknown-8bit", "user-defined", NULL};

static const char *const jis_labels[] = {"iso-2022-jp", "iso-2022-jp-ms", "cp50220",
                                         "cp50221",     "cp50222",        NULL};

typedef enum conversion {
    UNKNOWN_CHARSET,
    WITH_REPLACEMENTS,
    EXACT
} conversion;

static conversion convert(GString *out, const char *name, elem_octets text)
{
    GIConv converter = g_iconv_open("UTF-8", name);
    conversion result = EXACT;

    if (converter == NO_CONVERTER)
        return UNKNOWN_CHARSET;

    GString *copy = buffer_of(text);
    char *from = copy->str;

    /* The last round has no input, and brings out a letter that was waiting for an accent. */
    for (gsize left = text.size, more = 1; more > 0;) {
        char piece[256];
        char *to = piece;
        gsize room = sizeof piece;

        more = left;

        bool stuck = g_iconv(converter, left > 0 ? &from : NULL, &left, &to, &room) == (gsize)-1 &&
                     errno != E2BIG;

        append_octets(out, octets_of(piece, sizeof piece - room));
        if (stuck && left > 0) {
            append_string(out, REPLACEMENT);
            result = WITH_REPLACEMENTS;
            from++;
            left--;
        }
    }
    buffer_free(copy);
    g_iconv_close(converter);
    return result;
}

/* Shift_JIS has two rows of JIS X 0208 under each first octet. */
static void append_shifted(GString *out, uint8_t row, uint8_t cell)
{
    g_string_append_c(out, (char)((row + 1) / 2 + (row < 0x5f ? 0x70 : 0xb0)));
    g_string_append_c(out, (char)(cell + (row % 2 == 0 ? 0x7e : (cell < 0x60 ? 0x1f : 0x20))));
}

/*
 * Windows puts its own rows, such as the circled digits, and half-width katakana in ISO-2022-JP.
 * iconv knows those only in code page 932, so the text is rearranged into that.
 */
static void convert_windows_jis(GString *out, elem_octets text)
{
    GString *shifted = g_string_sized_new(text.size);
    bool is_double = false;
    bool is_kana = false;

    for (size_t i = 0; i < text.size; i++) {
        const uint8_t *p = text.data + i;

        if (p[0] == ESC && i + 2 < text.size) {
            is_double = p[1] == '$';
            is_kana = p[1] == '(' && p[2] == 'I';
            i += 2;
        } else if (p[0] == SHIFT_OUT || p[0] == SHIFT_IN) {
            is_kana = p[0] == SHIFT_OUT;
        } else if (is_kana && g_ascii_isgraph(p[0])) {
            g_string_append_c(shifted, (char)(p[0] | 0x80));
        } else if (is_double && i + 1 < text.size && g_ascii_isgraph(p[0])) {
            append_shifted(shifted, p[0], p[1]);
            i++;
        } else {
            g_string_append_c(shifted, (char)p[0]);
        }
    }
    convert(out, "CP932", octets_of_buffer(shifted));
    buffer_free(shifted);
}

static void convert_jis(GString *out, elem_octets text)
{
    size_t start = out->len;

    /* iconv lets an escape sequence through if it does not know it. */
    if (convert(out, "ISO-2022-JP", text) != EXACT || octets_have(text, SHIFT_OUT) ||
        octets_have(octets_from(octets_of_buffer(out), start), ESC))
        convert_windows_jis(g_string_truncate(out, start), text);
}

/* In its names, iconv gives a meaning to some punctuation. */
static const char *spell_name(char *name, elem_octets label)
{
    for (size_t i = 0; i < MIN(label.size, LONGEST_LABEL); i++)
        name[i] =
            g_ascii_isalnum(label.data[i]) || label.data[i] == '_' ? (char)label.data[i] : '-';
    return name;
}

static bool convert_labelled(GString *out, elem_octets label, elem_octets text)
{
    char name[LONGEST_LABEL + 1] = {0};
    charset found = {.name = spell_name(name, label)};
    size_t start = out->len;

    for (size_t i = 0; i < G_N_ELEMENTS(charsets); i++) {
        if (octets_are(label, charsets[i].label))
            found = charsets[i];
    }

    conversion result = convert(out, found.name, text);

    /* Java's own names, which its mailers let through, are such as ISO8859_1. */
    if (result == UNKNOWN_CHARSET && octets_have(label, '_'))
        result = convert(out, g_strdelimit(name, "_", '-'), text);
    if (result != EXACT && found.wider != NULL)
        result = convert(g_string_truncate(out, start), found.wider, text);
    return result != UNKNOWN_CHARSET;
}

bool charset_append_utf8(GString *out, elem_octets label, elem_octets text)
{
    bool is_utf8 = g_utf8_validate_len((const char *)text.data, text.size, NULL);

    if (octets_begin(label, "x-"))
        label = octets_from(label, strlen("x-"));
    if (label.size == 0 || text_keyword(label, vague_labels) >= 0 ||
        (is_utf8 && octets_are(label, "utf-8"))) {
        text_append_utf8(out, text);
    } else if (text_keyword(label, jis_labels) >= 0) {
        convert_jis(out, text);
    } else if (!convert_labelled(out, label, text)) {
        append_octets(out, is_utf8 ? text : NO_OCTETS);
        return is_utf8;
    }
    return true;
}

/* UTF-7 need not close its last run, and a byte-order mark belongs at a beginning. */
bool charset_may_continue(elem_octets label, elem_octets text)
{
    return !octets_are(octets_from(label, label.size - MIN(label.size, strlen("utf-7"))),
                       "utf-7") &&
           !octets_begin(text, "\xff\xfe") && !octets_begin(text, "\xfe\xff");
}
