#include "report/report.h"

#include <inttypes.h>

enum {
    PATH_STEPS = 24, /* a longer path loses its middle */
    PATH_NAME_OCTETS = 32
};

GString *report_buffer(elem_decoder *out)
{
    return g_string_truncate(out->text, 0);
}

void report_keyword(elem_decoder *out, const elem_field *field, span at, elem_octets keyword)
{
    if (!wants(out, field))
        return;

    GString *upper = report_buffer(out);

    append_octets(upper, keyword);
    report_octets(out, field, at, octets_of_buffer(g_string_ascii_up(upper)));
}

void report_enter(elem_decoder *out, const char *name, elem_octets data, size_t base)
{
    elem_event event = {
        .kind = ELEM_EVENT_ENTER,
        .offset = base,
        .length = data.size,
        .value.octets = data,
        .label = name,
    };

    out->sink(&event, out->context);
}

void report_leave(elem_decoder *out)
{
    out->sink(&(elem_event){.kind = ELEM_EVENT_LEAVE}, out->context);
}

static void append_step(GString *path, const place *step)
{
    if (path->len > 0)
        g_string_append(path, " / ");
    text_abridge(path, step->name, TEXT_DISPLAY, PATH_NAME_OCTETS);
    if (step->name.size > 0 && step->number != 0)
        g_string_append_c(path, ' ');
    if (step->number != 0)
        text_append_uint(path, step->number);
}

static const char *spell_path(GString *path, const place *where)
{
    const place *steps[PATH_STEPS];
    size_t count = 0;
    bool abridged = false;

    for (; where != NULL; where = where->parent) {
        if (count == PATH_STEPS) {
            steps[count - 2] = steps[count - 1];
            count--;
            abridged = true;
        }
        steps[count++] = where;
    }
    g_string_truncate(path, 0);
    for (size_t i = count; i > 0; i--) {
        append_step(path, steps[i - 1]);
        if (abridged && i == count - 1)
            g_string_append(path, " / ...");
    }
    return path->len > 0 ? path->str : NULL;
}

void report_fault(elem_decoder *out, const elem_field *diagnostic, span at, const place *where,
                  const char *format, ...)
{
    if (!out->wanted[diagnostic->id] || out->mute_diagnostics)
        return;

    va_list arguments;

    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    elem_event event = {
        .kind = ELEM_EVENT_ITEM,
        .field = diagnostic,
        .offset = at.offset,
        .length = at.length,
        .text = text,
        .path = spell_path(out->path, where),
    };

    out->sink(&event, out->context);
    g_free(text);
}

void report_expected(elem_decoder *out, const elem_field *diagnostic, span at, const place *where,
                     const char *expected, elem_octets found)
{
    report_fault(out, diagnostic, at, where, "expected %s, found %s", expected,
                 text_quote(found).text);
}

quotation describe_limit(const elem_decoder *decoder, elem_option limit)
{
    const limit_info *info = &limit_table[limit];
    quotation result;

    g_snprintf(result.text, sizeof result.text,
               "the limit of %" PRIu64 " %s (option --%s, preference elem.%s)",
               decoder->limits[limit], info->unit, info->flag, info->preference);
    return result;
}

void report_limit(elem_decoder *out, const elem_field *diagnostic, span at, const place *where,
                  elem_option limit, const char *what)
{
    report_fault(out, diagnostic, at, where, "%s exceeds %s", what,
                 describe_limit(out, limit).text);
}
