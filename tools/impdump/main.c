/* impdump: shows what is inside message-bags, mail, news, and captures of them. */
#include "base/calendar.h"
#include "content/smtp_stream.h"
#include "delivery/fields.h"
#include "impdump/field_names.h"
#include "impdump/session.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "news/nntp.h"
#include "pmul/pdu.h"

#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum {
    USUAL_THREADS = 4, /* more would wait for the one that decodes */
    MOST_THREADS = 64,
    KEPT_MEMORY = 16 << 20
};

typedef enum form {
    FORM_TREE,
    FORM_SUMMARY,
    FORM_JSON,
    FORM_FIELDS,
    FORM_NOTATION,
    FORM_SMTP,
    FORM_DOT
} form;

static const char *const form_names[] = {"tree",     "summary", "json", "fields",
                                         "notation", "smtp",    "dot",  NULL};

static struct {
    char *kind, *form, *extract, *interface, *filter, *link_rate, *explain, *gateway,
        *conversion_time, *jobs, *quiet_time;
    char **fields, **field_options, **omitted, **tcp_ports, **nntp_ports, **smtp_ports, **sis_ports,
        **udp_ports;
    gboolean check, strict, expand, unwrap, report, failed, details, no_heuristics, list_fields;
} flags;

static const GOptionEntry options[] = {
    {"as", 0, 0, G_OPTION_ARG_STRING, &flags.kind,
     "What the input is, where the content does not tell", "KIND"},
    {"format", 'T', 0, G_OPTION_ARG_STRING, &flags.form,
     "tree, summary, json, fields, notation, smtp or dot", "FORM"},
    {"field", 'e', 0, G_OPTION_ARG_STRING_ARRAY, &flags.fields, "A column for -T fields", "NAME"},
    {"field-option", 'E', 0, G_OPTION_ARG_STRING_ARRAY, &flags.field_options,
     "header, separator, aggregator, quote, occurrence", "K=V"},
    {"details", 'V', 0, G_OPTION_ARG_NONE, &flags.details,
     "Every field in the tree, and long values whole", NULL},
    {"check", 0, 0, G_OPTION_ARG_NONE, &flags.check, "Diagnostics alone", NULL},
    {"strict", 0, 0, G_OPTION_ARG_NONE, &flags.strict, "Exit with 1 on warnings too", NULL},
    {"expand", 0, 0, G_OPTION_ARG_NONE, &flags.expand, "Copy shared data to where it is referenced",
     NULL},
    {"unwrap", 0, 0, G_OPTION_ARG_NONE, &flags.unwrap, "-T notation of what is inside a capture",
     NULL},
    {"omit-param", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.omitted,
     "An ESMTP parameter that -T smtp leaves out", "KEY"},
    {"extract", 0, 0, G_OPTION_ARG_FILENAME, &flags.extract,
     "Write a file for each mail, article and document", "DIR"},
    {"report", 0, 0, G_OPTION_ARG_NONE, &flags.report,
     "Who sent what to whom, and what became of it", NULL},
    {"failed", 0, 0, G_OPTION_ARG_NONE, &flags.failed, "In the report, only what has failed", NULL},
    {"quiet-time", 0, 0, G_OPTION_ARG_STRING, &flags.quiet_time,
     "Seconds of silence that end a transfer (600)", "N"},
    {"link-rate", 0, 0, G_OPTION_ARG_STRING, &flags.link_rate,
     "Bits a second, to work out airtime (9600)", "N"},
    {"gateway-domain", 0, 0, G_OPTION_ARG_STRING, &flags.gateway,
     "For mail mapped from X.400 (" USUAL_GATEWAY ")", "NAME"},
    {"conversion-time", 0, 0, G_OPTION_ARG_STRING, &flags.conversion_time,
     "Its time, as 2026-01-01T00:00:00Z or in seconds", "TIME"},
    {"interface", 'i', 0, G_OPTION_ARG_FILENAME, &flags.interface, "Capture live", "NAME"},
    {"filter", 'f', 0, G_OPTION_ARG_STRING, &flags.filter,
     "Read only the packets that pass this filter", "BPF"},
    {"tcp-port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.tcp_ports, "A port for IMP, beside 45",
     "PORT"},
    {"nntp-port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.nntp_ports, "A port for NNTP, beside 119",
     "PORT"},
    {"smtp-port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.smtp_ports,
     "A port for SMTP, beside 25 and 587", "PORT"},
    {"s5066-port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.sis_ports,
     "A port for STANAG 5066, beside 5066", "PORT"},
    {"udp-port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.udp_ports,
     "A port for P_MUL, beside 2751 to 2754", "PORT"},
    {"no-heuristics", 0, 0, G_OPTION_ARG_NONE, &flags.no_heuristics, "Look at no other ports",
     NULL},
    {"jobs", 'j', 0, G_OPTION_ARG_STRING, &flags.jobs,
     "Threads for a capture file (the cores, up to 4)", "N"},
    {"list-fields", 0, 0, G_OPTION_ARG_NONE, &flags.list_fields, "List the fields and diagnostics",
     NULL},
    {"explain", 0, 0, G_OPTION_ARG_STRING, &flags.explain, "Describe a field or diagnostic",
     "NAME"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[FILE...]",
    .summary = "Shows RFC 759 message-bags, MULE, MIXER and USENET, from files and captures.\n"
               "It finds out from the content what each input is. The kinds are capture, imp,\n"
               "elements, cdt, mule, mail, news, nntp, p1 and hex.",
    .examples = "Examples:\n"
                "  impdump bag.imp                       the whole tree\n"
                "  impdump --check bag.imp               which octet is wrong, and why\n"
                "  impdump --report radio.pcap           which mail reached whom\n"
                "  impdump --extract mail/ radio.pcap    each mail as an .eml file\n"
                "  impdump -T fields -e mule.from -e imf.subject radio.pcap\n"
                "  tcpdump -U -w - udp | impdump -T summary\n"
                "\n"
                "Exit status: 0 done, 1 the input has an error, 2 wrong usage or cannot read.",
    .options = options,
    .has_limits = true,
};

/* The `usual` ports, which 0 ends, and those of an option, with 0 after them. */
static uint16_t *list_ports(const uint16_t *usual, const char *option, char **texts)
{
    GArray *ports = g_array_new(TRUE, FALSE, sizeof *usual);

    for (; *usual != 0; usual++)
        g_array_append_vals(ports, usual, 1);
    for (; texts != NULL && *texts != NULL; texts++) {
        uint16_t port = (uint16_t)cli_number(option, *texts, 1, UINT16_MAX);

        g_array_append_val(ports, port);
    }
    return (uint16_t *)(void *)g_array_free(ports, FALSE);
}

static form choose_form(void)
{
    form chosen = flags.fields != NULL ? FORM_FIELDS : FORM_TREE;

    if (flags.form != NULL)
        chosen = (form)cli_choice("-T", flags.form, form_names);
    if (chosen == FORM_FIELDS && flags.fields == NULL)
        cli_misuse("-T fields needs at least one -e FIELD");
    if (chosen != FORM_FIELDS && (flags.fields != NULL || flags.field_options != NULL))
        cli_misuse("-e and -E go with -T fields");
    if (flags.unwrap && chosen != FORM_NOTATION)
        cli_misuse("--unwrap goes with -T notation");
    if (flags.omitted != NULL && chosen != FORM_SMTP)
        cli_misuse("--omit-param goes with -T smtp");
    if (flags.failed && !flags.report)
        cli_misuse("--failed goes with --report");
    flags.unwrap |= flags.interface != NULL;
    if (flags.check && flags.report)
        cli_misuse("--check and --report cannot be used together");
    if ((flags.check || flags.report) && chosen != FORM_TREE && chosen != FORM_JSON)
        cli_misuse("--%s prints text or, with -T json, JSON", flags.check ? "check" : "report");
    return chosen;
}

/* The printer for standard output. There is none for --extract alone, or to spell the input. */
static printer *choose_printer(elem_decoder *decoder, form chosen)
{
    if (flags.report)
        return report_printer(decoder, &(report_settings){chosen == FORM_JSON, flags.details,
                                                          flags.failed, decoder->link_rate});
    switch (chosen) {
    case FORM_SUMMARY:
        return summary_printer(decoder);
    case FORM_JSON:
        return json_printer(decoder, flags.check);
    case FORM_FIELDS:
        return fields_printer(decoder, flags.fields, flags.field_options);
    case FORM_NOTATION:
        return flags.unwrap || flags.expand ? notation_printer(decoder) : NULL;
    case FORM_SMTP:
        return smtp_printer(decoder, flags.omitted);
    case FORM_DOT:
        return dot_printer(decoder);
    default:
        break;
    }
    if (flags.check)
        return check_printer(decoder);
    return flags.extract != NULL && flags.form == NULL ? NULL
                                                       : tree_printer(decoder, flags.details);
}

static void add_printers(session *run, form chosen)
{
    elem_decoder *decoder = session_decoder(run);
    const elem_field *field;

    /* These forms show a note only if -e names it, or if it overturns a warning. */
    for (size_t i = 0;
         (chosen == FORM_SUMMARY || chosen == FORM_FIELDS) && (field = elem_field_at(i)) != NULL;
         i++) {
        if (field->severity == ELEM_SEVERITY_NOTE && field != &delivery_late_confirmation &&
            field != &delivery_late_completion)
            elem_decoder_select(decoder, field, false);
    }

    printer *results = choose_printer(decoder, chosen);

    if (results != NULL)
        session_add_printer(run, results);
    if (flags.extract != NULL)
        session_add_printer(
            run, extract_printer(decoder, flags.extract, results == NULL && flags.form == NULL));
    if (results == NULL || !results->shows_events)
        session_add_printer(run, aside_printer(results != NULL && results->shows_diagnostics));
}

static void set_up_gateway(elem_decoder *decoder)
{
    uint64_t seconds;

    if (flags.gateway != NULL && !elem_decoder_set_gateway(decoder, flags.gateway))
        cli_misuse("--gateway-domain takes a domain name, not '%s'", flags.gateway);
    if (flags.conversion_time != NULL &&
        !(calendar_parse_seconds(octets_of_string(flags.conversion_time), &seconds) &&
          elem_decoder_set(decoder, ELEM_OPTION_CONVERSION_TIME, seconds)))
        cli_misuse(
            "--conversion-time takes a time from 1970 on, such as 2026-01-01T00:00:00Z, not '%s'",
            flags.conversion_time);
}

static int dump(char **paths, size_t count)
{
    static char dash[] = "-";
    static char *standard_input[] = {dash};
    static session_settings settings;
    form chosen = choose_form();

    if (flags.interface != NULL && count > 0)
        cli_misuse("-i and files cannot be used together");
    settings = (session_settings){
        .kind = flags.kind != NULL ? kind_named("--as", flags.kind) : ELEM_KIND_UNKNOWN,
        .filter = flags.filter,
        .traffic = {list_ports((const uint16_t[]){IMP_PORT, 0}, "--tcp-port", flags.tcp_ports),
                    list_ports((const uint16_t[]){NNTP_PORT, 0}, "--nntp-port", flags.nntp_ports),
                    list_ports((const uint16_t[]){SMTP_PORT, SUBMISSION_PORT, 0}, "--smtp-port",
                               flags.smtp_ports),
                    list_ports((const uint16_t[]){PMUL_FIRST_PORT, PMUL_FIRST_PORT + 1,
                                                  PMUL_DATA_PORT, PMUL_ACK_PORT, 0},
                               "--udp-port", flags.udp_ports),
                    !flags.no_heuristics,
                    list_ports((const uint16_t[]){0}, "--s5066-port", flags.sis_ports)},
        .threads = flags.jobs != NULL ? (unsigned)cli_number("-j", flags.jobs, 1, MOST_THREADS)
                                      : MIN(g_get_num_processors(), USUAL_THREADS),
        .strict = flags.strict,
        .input_as_notation = chosen == FORM_NOTATION && !flags.unwrap && !flags.expand,
    };

    session *run = session_new(&settings);

    cli_apply_limits(session_decoder(run));
    elem_decoder_set(session_decoder(run), ELEM_OPTION_EXPAND, flags.expand != FALSE);
    elem_decoder_set(
        session_decoder(run), ELEM_OPTION_QUIET_TIME,
        cli_number_or(USUAL_QUIET_TIME, "--quiet-time", flags.quiet_time, 1, UINT32_MAX));
    session_decoder(run)->link_rate =
        cli_number_or(USUAL_LINK_RATE, "--link-rate", flags.link_rate, 1, UINT64_C(1) << 40);
    set_up_gateway(session_decoder(run));
    add_printers(run, chosen);
    if (flags.interface == NULL && count == 0 && isatty(STDIN_FILENO))
        cli_misuse("name a file, or pipe something in");
    if (chosen == FORM_TREE || chosen == FORM_SUMMARY)
        output_wrap();
    if (flags.interface != NULL)
        session_read_interface(run, flags.interface);
    else
        session_read_files(run, count > 0 ? paths : standard_input, MAX(count, 1));
    return session_finish(run);
}

/* Otherwise glibc gives the tables of each large bag back to the kernel, and the next faults them
 * in. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY / 2);
    mallopt(M_TRIM_THRESHOLD, KEPT_MEMORY);
#endif
}

int main(int argc, char **argv)
{
    cli_start("impdump");
    keep_freed_memory();
    cli_parse(&syntax, &argc, &argv);
    if (flags.list_fields)
        field_names_list();
    else if (flags.explain != NULL)
        field_names_explain(flags.explain);
    else
        return dump(argv + 1, (size_t)argc - 1);
    output_flush();
    return EXIT_DONE;
}
