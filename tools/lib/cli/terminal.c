#include "lib/cli/terminal.h"

#include "base/lines.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum {
    USUAL_HANG = 2
};

static colouring chosen = COLOUR_BY_ENVIRONMENT;

void terminal_choose_colour(colouring when)
{
    chosen = when;
}

static bool is_set(const char *name)
{
    return g_getenv(name) != NULL && *g_getenv(name) != '\0';
}

static bool is_on(const char *name)
{
    return is_set(name) && strcmp(g_getenv(name), "0") != 0 && strcmp(g_getenv(name), "false") != 0;
}

bool terminal_forces_colour(void)
{
    return chosen == COLOUR_ALWAYS || (chosen == COLOUR_BY_ENVIRONMENT && !is_set("NO_COLOR") &&
                                       (is_on("FORCE_COLOR") || is_on("CLICOLOR_FORCE")));
}

bool terminal_has_colour(int fd)
{
    return terminal_forces_colour() ||
           (chosen != COLOUR_NEVER && isatty(fd) && !is_set("NO_COLOR") &&
            g_strcmp0(g_getenv("TERM"), "dumb") != 0);
}

size_t terminal_width(int fd)
{
    struct winsize size;

    return ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

void append_tint(GString *out, bool colour, tint which)
{
    static const char *const escapes[] = {
        [TINT_NOTE] = "\033[36m",  [TINT_WARNING] = "\033[1;33m", [TINT_ERROR] = "\033[1;31m",
        [TINT_STRONG] = "\033[1m", [TINT_FAINT] = "\033[2m",      [TINT_PLAIN] = "\033[0m",
    };

    if (colour)
        append_string(out, escapes[which]);
}

void pad_to(GString *out, size_t line_start, size_t width)
{
    size_t used = (size_t)g_utf8_strlen(out->str + line_start, -1);
    size_t end = out->len;

    if (used < width)
        memset(g_string_set_size(out, end + width - used)->str + end, ' ', width - used);
}

/* How many columns some text takes. A change of colour takes none. */
static size_t columns_of(elem_octets text)
{
    size_t columns = 0;

    for (size_t i = 0; i < text.size; i += (size_t)g_utf8_skip[text.data[i]]) {
        gunichar c =
            g_utf8_get_char_validated((const char *)text.data + i, (gssize)(text.size - i));

        if (c == '\033')
            i = MIN(octets_find(text, i, 'm'), text.size - 1);
        else
            columns += !g_unichar_iszerowidth(c) + (size_t)g_unichar_iswide(c);
    }
    return columns;
}

static void append_wrapped_line(GString *out, elem_octets line, size_t width)
{
    size_t hang = USUAL_HANG;
    size_t column = 0;

    for (size_t offset = 0, end; offset < line.size; offset = end) {
        size_t start = offset;

        while (start < line.size && line.data[start] == ' ')
            start++;
        end = octets_find(line, start, ' ');

        size_t gap = start - offset;
        size_t word = columns_of(octets_at(line, span_between(start, end)));

        if (gap >= 2 && column + gap <= width * 2 / 3)
            hang = column + gap;
        /* A word that no line could hold is left for the terminal to break. */
        if (column > hang && column + gap + word > width && hang + word <= width) {
            pad_to(out, g_string_append_c(out, '\n')->len, hang);
            offset = start;
            column = hang;
        }
        append_octets(out, octets_at(line, span_between(offset, end)));
        column += start - offset + word;
    }
}

void append_wrapped(GString *out, elem_octets text, size_t width)
{
    for (size_t offset = 0; offset < text.size;) {
        text_line line = text_line_at(text, offset);

        append_wrapped_line(out, octets_at(text, line.content), width);
        append_octets(out, octets_at(text, span_between(span_end(line.content), line.next)));
        offset = line.next;
    }
}
