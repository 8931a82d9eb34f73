#include "impdump/explain/explanation.h"

#include "base/lines.h"
#include "base/scan.h"
#include "lib/cli/terminal.h"

/* They define explanation_files and term_files, arrays of elem_octets. The build makes them. */
#include "explanation_files.h"
#include "term_files.h"

#define VALUES "Values: "

enum {
    TERM_WIDTH = 19
};

/* Reads the entry at or after `*offset` into one whose text exists. False if there is none. */
static bool next_entry(elem_octets file, size_t *offset, explanation *entry)
{
    *entry = (explanation){NO_OCTETS, g_string_truncate(entry->text, 0), NO_OCTETS};
    for (; *offset < file.size; *offset = text_line_at(file, *offset).next) {
        elem_octets line = octets_at(file, text_line_at(file, *offset).content);
        elem_octets words = text_trim(line);

        if (words.size == 0 || line.data[0] == '#')
            continue;
        if (line.data[0] != ' ' && entry->names.size > 0)
            break;
        if (line.data[0] != ' ')
            entry->names = words;
        else if (octets_begin(words, VALUES))
            entry->values = octets_from(words, strlen(VALUES));
        else
            append_octets(g_string_append(entry->text, entry->text->len > 0 ? " " : ""), words);
    }
    return entry->names.size > 0;
}

static bool has_name(const explanation *entry, const char *name)
{
    scanner names = {entry->names, 0};

    for (elem_octets next; (next = scan_between(&names, ", ")).size > 0;) {
        if (octets_are(next, name))
            return true;
    }
    return false;
}

explanation explanation_find(const char *name)
{
    explanation entry = {.text = g_string_new(NULL)};

    for (size_t i = 0; i < G_N_ELEMENTS(explanation_files); i++) {
        for (size_t offset = 0; next_entry(explanation_files[i], &offset, &entry);) {
            if (has_name(&entry, name))
                return entry;
        }
    }
    return entry;
}

void explanation_clear(explanation *entry)
{
    buffer_free(entry->text);
}

/* As a word of its own, perhaps in the plural, and not as a part of a field's name. */
static bool uses_term(const char *text, elem_octets term)
{
    char *escaped = g_regex_escape_string((const char *)term.data, (gint)term.size);
    char *pattern = g_strdup_printf("(?<![\\w.])(?i:%c)%s(e?s)?(?!\\.?\\w)", *escaped, escaped + 1);
    bool found = g_regex_match_simple(pattern, text, 0, 0);

    g_free(pattern);
    g_free(escaped);
    return found;
}

void explanation_append_terms(GString *out, const explanation *entry)
{
    explanation term = {.text = g_string_new(NULL)};
    const char *heading = "Terms:\n";

    for (size_t offset = 0; next_entry(term_files[0], &offset, &term);) {
        if (!uses_term(entry->text->str, term.names))
            continue;

        size_t start = g_string_append(out, heading)->len;

        append_octets(g_string_append(out, "  "), term.names);
        pad_to(out, start, TERM_WIDTH);
        g_string_append_printf(out, "  %s\n", term.text->str);
        heading = "";
    }
    explanation_clear(&term);
}
