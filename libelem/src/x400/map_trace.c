#include "x400/map_trace.h"

#include "base/hash.h"
#include "mixer/fields.h"
#include "x400/map_extensions.h"
#include "x400/map_names.h"
#include "x400/trace_merge.h"

static ber_value domain_of(ber_value element)
{
    return ber_member(element, TAG_GLOBAL_DOMAIN);
}

static ber_value details_of(ber_value element)
{
    return ber_member(element, BER_SET);
}

static void append_mta(GString *out, ber_value name)
{
    GString *text = ber_append_string(g_string_new(NULL), name);

    draft_append_word(out, octets_of_buffer(text), false);
    buffer_free(text);
}

static void append_place(GString *out, ber_value element)
{
    ber_value mta = ber_member(element, BER_IA5_STRING);

    if (ber_present(mta)) {
        append_mta(g_string_append(out, "mta "), mta);
        g_string_append(out, " in ");
    }
    append_global_id(out, domain_of(element));
}

static void append_conversion(GString *out, ber_value types)
{
    size_t start = out->len;
    size_t list = g_string_append(out, "converted (")->len;

    append_information_types(out, types);
    if (out->len > list)
        g_string_append(out, "); ");
    else
        g_string_truncate(out, start);
}

static void append_details(mapping *m, GString *out, ber_value element)
{
    ber_value details = mapping_require(m, element, BER_SET, "what the domain or MTA did");
    ber_value others = ber_member(details, TAG(3));

    if (ber_present(ber_member(details, TAG(1)))) {
        append_time(m, g_string_append(out, "deferred until "), ber_member(details, TAG(1)));
        g_string_append(out, "; ");
    }
    append_conversion(out, ber_member(details, TAG_INFORMATION_TYPES));
    if (ber_present(domain_of(details))) {
        append_global_id(g_string_append(out, "attempted MD "), domain_of(details));
        g_string_append(out, "; ");
    } else if (ber_present(ber_member(details, BER_IA5_STRING))) {
        append_mta(g_string_append(out, "attempted MTA "), ber_member(details, BER_IA5_STRING));
        g_string_append(out, "; ");
    }
    g_string_append(out, ber_number(ber_member(details, TAG(2)), 0) == 1 ? "Rerouted" : "Relayed");
    g_string_append(out, ber_bit(others, ACTION_EXPANDED) ? ", Expanded" : "");
    g_string_append(out, ber_bit(others, ACTION_REDIRECTED) ? ", Redirected" : "");
    append_time(m, g_string_append(out, "; "),
                mapping_require(m, details, TAG(0), "an arrival time"));
}

static GArray *lines_of(mapping *m, ber_value trace)
{
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(trace_line));

    BER_EACH (element, trace) {
        trace_line line = {.arrival = seconds_of_time(ber_member(details_of(element), TAG(0))),
                           .text = g_string_new(NULL)};

        append_global_id(line.text, mapping_require(m, element, TAG_GLOBAL_DOMAIN, "a domain"));
        line.domain = hash_keyword(m->out->seed, octets_of_buffer(line.text));
        append_place(g_string_assign(line.text, "by "), element);

        size_t details = g_string_append(line.text, "; ")->len;

        append_details(m, line.text, element);
        line.whole = hash_octets(line.domain, octets_from(octets_of_buffer(line.text), details));
        g_array_append_val(lines, line);
    }
    return lines;
}

void put_trace(mapping *m, const char *name, ber_value trace, ber_value internal)
{
    GArray *outer = lines_of(m, trace);
    GArray *inner = lines_of(m, internal);
    GPtrArray *merged = trace_merge(outer, inner);

    for (guint i = merged->len; i > 0; i--)
        draft_header(m->mail, name, octets_of_buffer(merged->pdata[i - 1]));
    g_ptr_array_unref(merged);
    g_array_unref(inner);
    g_array_unref(outer);
}

void put_received(mapping *m, ber_value envelope, ber_value extensions)
{
    g_string_append_printf(m->value, "by %s (MIXER Conversion following RFC 2156); ",
                           m->out->gateway);
    append_time(m, m->value, (ber_value){0});
    put_header(m, "Received");
    put_trace(m, mixer_trace.label, mapping_require(m, envelope, TAG_TRACE, "trace information"),
              extension_value(extensions, EXTENSION_INTERNAL_TRACE));
    m->trace_end = m->mail->len;
}

ber_value trace_origin_time(ber_value trace)
{
    return ber_member(details_of(ber_first(trace)), TAG(0));
}

/* The first domain may have removed its internal trace, so that the first there is of another. */
static ber_value origin_of(ber_value trace, ber_value internal)
{
    GString *outer = g_string_new(NULL);
    GString *inner = g_string_new(NULL);

    append_global_id(outer, domain_of(ber_first(trace)));
    append_global_id(inner, domain_of(ber_first(internal)));

    bool same = ber_present(ber_first(internal)) && g_ascii_strcasecmp(outer->str, inner->str) == 0;

    buffer_free(inner);
    buffer_free(outer);
    return ber_first(same ? internal : trace);
}

void append_trace_origin(GString *out, ber_value trace, ber_value internal)
{
    append_place(out, origin_of(trace, internal));
}

bool append_origin_mta(GString *out, ber_value trace, ber_value internal)
{
    ber_value mta = ber_member(origin_of(trace, internal), BER_IA5_STRING);

    if (ber_present(mta))
        append_mta(out, mta);
    return ber_present(mta);
}
