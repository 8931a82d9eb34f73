#include "impgen/simulate/settings.h"

#include "base/scan.h"

#include <inttypes.h>

enum {
    MOST_SECONDS = 366 * 24 * 3600,
    LONGEST_NAME = 60
};

void settings_fault(settings *in, const char *key, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    if (in->fault == NULL)
        in->fault = g_strdup_printf("[%s]%s%s: %s", in->group, key != NULL ? " " : "",
                                    key != NULL ? key : "", text);
    g_free(text);
}

const char *settings_keep(const settings *in, char *string)
{
    g_ptr_array_add(in->strings, string);
    return string;
}

/* Takes the first key that is `word`, in any letter case, or with `prefix` begins with it and a
 * blank. */
static const char *take(settings *in, const char *word, bool prefix, const char **value)
{
    char **keys = g_key_file_get_keys(in->file, in->group, NULL, NULL);
    const char *rest = NULL;

    for (char **key = keys; rest == NULL && key != NULL && *key != NULL; key++) {
        if (!octets_begin(octets_of_string(*key), word) ||
            (prefix ? !g_ascii_isspace((*key)[strlen(word)]) : (*key)[strlen(word)] != '\0'))
            continue;
        /* GLib lists such a key twice, but can remove it only once. */
        if (g_strv_contains((const char *const *)key + 1, *key)) {
            settings_fault(in, *key, "expected each key once, found it again");
            break;
        }

        char *text = g_key_file_get_string(in->file, in->group, *key, NULL);

        if (text == NULL)
            text = g_key_file_get_value(in->file, in->group, *key, NULL);
        *value = settings_keep(in, g_strstrip(text));
        rest = settings_keep(in, g_strstrip(g_strdup(*key + strlen(word))));
        g_key_file_remove_key(in->file, in->group, *key, NULL);
    }
    g_strfreev(keys);
    return rest;
}

const char *settings_text(settings *in, const char *key, const char *usual)
{
    take(in, key, false, &usual);
    return usual;
}

const char *settings_next(settings *in, const char *word, const char **value)
{
    return take(in, word, true, value);
}

const char *const *settings_list(settings *in, const char *key)
{
    scanner s = {octets_of_string(settings_text(in, key, "")), 0};
    GPtrArray *items = g_ptr_array_new();

    for (elem_octets item; (item = scan_between(&s, BLANKS ",;")).size > 0;) {
        g_ptr_array_add(items, string_of(item));
        g_ptr_array_add(in->strings, items->pdata[items->len - 1]);
    }
    g_ptr_array_add(items, NULL);

    gpointer list = g_ptr_array_free(items, FALSE);

    g_ptr_array_add(in->strings, list);
    return list;
}

uint64_t settings_number(settings *in, const char *key, uint64_t usual, uint64_t least,
                         uint64_t most)
{
    const char *text = settings_text(in, key, NULL);
    guint64 number = usual;

    if (text != NULL && !g_ascii_string_to_unsigned(text, 10, least, most, &number, NULL)) {
        settings_fault(in, key, "expected a number from %" PRIu64 " to %" PRIu64 ", found '%s'",
                       least, most, text);
        return usual;
    }
    return number;
}

int settings_choice(settings *in, const char *key, const char *const *choices, int usual)
{
    const char *text = settings_text(in, key, choices[usual]);
    int choice = text_keyword(octets_of_string(text), choices);

    if (choice >= 0)
        return choice;

    GString *listed = g_string_new(NULL);

    for (; *choices != NULL; choices++)
        g_string_append_printf(
            listed, "%s%s", listed->len == 0 ? "" : (choices[1] != NULL ? ", " : " or "), *choices);
    settings_fault(in, key, "expected %s, found '%s'", listed->str, text);
    buffer_free(listed);
    return usual;
}

bool seconds_read(const char *text, uint64_t *microseconds)
{
    char *end;
    double seconds = g_ascii_strtod(text, &end);
    bool sound = end != text && *end == '\0' && seconds >= 0 && seconds <= MOST_SECONDS;

    if (sound)
        *microseconds = (uint64_t)(seconds * G_USEC_PER_SEC * 2 + 1) / 2;
    return sound;
}

uint64_t settings_seconds(settings *in, const char *key, uint64_t usual)
{
    const char *text = settings_text(in, key, NULL);

    if (text != NULL && !seconds_read(text, &usual))
        settings_fault(in, key, "expected seconds, up to a year, found '%s'", text);
    return usual;
}

bool is_plain_name(const char *text)
{
    size_t size = strlen(text);

    return size > 0 && size <= LONGEST_NAME && g_ascii_isalnum(text[0]) &&
           g_ascii_isalnum(text[size - 1]) && strstr(text, "..") == NULL &&
           strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS ".-") == size;
}

void settings_end(settings *in)
{
    char **keys = g_key_file_get_keys(in->file, in->group, NULL, NULL);

    if (keys != NULL && keys[0] != NULL)
        settings_fault(in, keys[0], "there is no such key here");
    g_strfreev(keys);
}
