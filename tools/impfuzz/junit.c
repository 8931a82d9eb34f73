#include "impfuzz/junit.h"

#include "base/lines.h"
#include "base/text.h"
#include "lib/cli/save.h"

static void append_escaped(GString *out, elem_octets text)
{
    GString *safe = g_string_new(NULL);

    for (size_t offset = 0; offset < text.size; offset = text_line_at(text, offset).next)
        text_escape(append_string(safe, offset > 0 ? "\n" : ""),
                    octets_at(text, text_line_at(text, offset).content), TEXT_DISPLAY);
    /* XML 1.0 section 2.2 excludes these two as well. */
    g_string_replace(safe, "\xef\xbf\xbe", "\\ufffe", 0);
    g_string_replace(safe, "\xef\xbf\xbf", "\\uffff", 0);

    char *markup = g_markup_escape_text(safe->str, (gssize)safe->len);

    append_string(out, markup);
    g_free(markup);
    buffer_free(safe);
}

void junit_add(junit *report, const char *group, const char *name, junit_result result,
               const char *message, elem_octets details)
{
    static const char *const tags[] = {"system-out", "failure", "error"};
    GString *out = report->cases;

    report->counts[result]++;
    append_escaped(append_string(out, "  <testcase classname=\""), octets_of_string(group));
    append_escaped(append_string(out, "\" name=\""), octets_of_string(name));
    g_string_append_printf(out, "\"><%s", tags[result]);
    if (result != JUNIT_PASSED) {
        append_escaped(append_string(out, " message=\""), octets_of_string(message));
        g_string_append_c(out, '"');
    }
    append_escaped(g_string_append_c(out, '>'), details);
    g_string_append_printf(out, "</%s></testcase>\n", tags[result]);
}

void junit_close(junit *report)
{
    const unsigned *counts = report->counts;
    gint64 milliseconds = (g_get_monotonic_time() - report->start) / G_TIME_SPAN_MILLISECOND;

    if (report->path != NULL) {
        char *folder = g_path_get_dirname(report->path);
        char *name = g_path_get_basename(report->path);
        char *text = g_strdup_printf(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<testsuite name=\"%s\" tests=\"%u\" failures=\"%u\" errors=\"%u\" time=\"%.3f\">\n"
            "%s</testsuite>\n",
            g_get_prgname(), counts[JUNIT_PASSED] + counts[JUNIT_FAILED] + counts[JUNIT_ERROR],
            counts[JUNIT_FAILED], counts[JUNIT_ERROR], (double)milliseconds / 1000,
            report->cases->str);

        save_make_folder(folder);
        save_as(folder, name, octets_of_string(text));
        g_free(text);
        g_free(name);
        g_free(folder);
    }
    g_clear_pointer(&report->cases, buffer_free);
}

junit junit_open(const char *path)
{
    junit unfinished = {path, g_string_new(NULL), {0}, g_get_monotonic_time()};

    junit_add(&unfinished, "impfuzz", "start", JUNIT_ERROR, "impfuzz did not finish", NO_OCTETS);
    junit_close(&unfinished);
    return (junit){path, g_string_new(NULL), {0}, unfinished.start};
}
