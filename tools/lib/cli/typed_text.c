#include "lib/cli/typed_text.h"

#include "base/text.h"

static const struct {
    const char *charset;
    const char *mark;
    size_t mark_size;
    /* Without a mark, which of the first four octets are zero in ASCII text. */
    unsigned zeros;
} encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 0x7},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 0xe},
    {"UTF-16LE", "\xff\xfe", 2, 0x5},
    {"UTF-16BE", "\xfe\xff", 2, 0xa},
};

static GString *convert(elem_octets text, const char *charset)
{
    gsize size;
    char *utf8 =
        g_convert((const char *)text.data, (gssize)text.size, "UTF-8", charset, NULL, &size, NULL);
    GString *converted = utf8 != NULL ? g_string_new_len(utf8, (gssize)size) : NULL;

    g_free(utf8);
    return converted;
}

/* The text in UTF-8 if it is in UTF-16 or UTF-32, and in any case without a byte-order mark. */
static GString *unmark(elem_octets saved)
{
    GString *text = NULL;
    unsigned zeros = 0;

    for (size_t i = 0; i < 4; i++)
        zeros = zeros << 1 | (i < saved.size && saved.data[i] == 0);
    for (size_t i = 0; text == NULL && i < G_N_ELEMENTS(encodings); i++) {
        elem_octets mark = octets_of(encodings[i].mark, encodings[i].mark_size);

        if (zeros == encodings[i].zeros ||
            octets_equal(octets_at(saved, (span){0, mark.size}), mark))
            text = convert(saved, encodings[i].charset);
    }
    if (text == NULL)
        text = buffer_of(saved);
    return g_string_erase(text, 0,
                          (gssize)(text->len - text_without_bom(octets_of_buffer(text)).size));
}

GString *typed_text_recode(elem_octets saved)
{
    GString *text = unmark(saved);

    if (strlen(text->str) == text->len && strchr(text->str, '\n') == NULL)
        g_strdelimit(text->str, "\r", '\n');
    return text;
}

GString *typed_text_decode(elem_octets saved)
{
    GString *text = unmark(saved);
    size_t size = 0;

    for (size_t i = 0; i < text->len; i++) {
        char c = text->str[i];

        if (c == '\r' && text->str[i + 1] == '\n')
            continue;
        text->str[size++] = (char)(c == '\r' ? '\n' : (c == '\0' ? NUL_STAND_IN : c));
    }
    g_string_truncate(text, size);
    if (g_utf8_validate_len(text->str, text->len, NULL))
        return text;

    GString *converted = convert(octets_of_buffer(text), "WINDOWS-1252");

    if (converted == NULL)
        converted = convert(octets_of_buffer(text), "ISO-8859-1");
    buffer_free(text);
    return converted;
}

bool mistake_at(mistake *found, size_t offset, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (found->text == NULL)
        *found = (mistake){g_strdup_vprintf(format, arguments), offset};
    va_end(arguments);
    return false;
}

char *mistake_describe(const mistake *found, const GString *text)
{
    size_t line = 1;
    size_t column = 1;

    for (size_t i = 0; i < MIN(found->offset, text->len); i++) {
        line += text->str[i] == '\n';
        column = text->str[i] == '\n' ? 1 : column + ((text->str[i] & 0xc0) != 0x80);
    }
    return g_strdup_printf("%zu:%zu: %s", line, column, found->text);
}
