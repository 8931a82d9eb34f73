/* impdump: shows what is inside message-bags, mail, news, and captures of them. */
#include "base/calendar.h"
#include "content/smtp_stream.h"
#include "delivery/fields.h"
#include "imp/fields.h"
#include "impdump/diff/files.h"
#include "impdump/field_names.h"
#include "impdump/session.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/redirect.h"
#include "lib/cli/system.h"
#include "lib/cli/table_files.h"
#include "lib/cli/terminal.h"
#include "news/nntp.h"
#include "pmul/pdu.h"

#include <unistd.h>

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
    FORM_DOT,
    FORM_CSV,
    FORM_HTML
} form;

static const char *const form_names[] = {"tree", "summary", "json", "fields", "notation",
                                         "smtp", "dot",     "csv",  "html",   NULL};

static struct {
    char *kind, *form, *extract, *interface, *filter, *link_rate, *explain, *gateway,
        *conversion_time, *jobs, *quiet_time, *display_filter, *count, *colour, *written, *tables;
    char **fields, **field_options, **omitted, **tcp_ports, **nntp_ports, **smtp_ports, **sis_ports,
        **udp_ports, **files;
    gboolean check, strict, expand, unwrap, report, failed, details, no_heuristics, list_fields,
        octets, eml, diff;
} flags;

static const GOptionEntry options[] = {
    {"as", 0, 0, G_OPTION_ARG_STRING, &flags.kind,
     "What the input is, if the content does not tell", "KIND"},
    {"read-file", 'r', 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.files, "An input, as tshark names it",
     "FILE"},
    {"count", 'c', 0, G_OPTION_ARG_STRING, &flags.count, "Stop after so many packets", "N"},
    {"display-filter", 'Y', 0, G_OPTION_ARG_FILENAME, &flags.display_filter,
     "Only the messages that match, as in Wireshark", "EXPR"},
    {"format", 'T', 0, G_OPTION_ARG_STRING, &flags.form, "The form of the output: see below",
     "FORM"},
    {"field", 'e', 0, G_OPTION_ARG_STRING_ARRAY, &flags.fields, "A column for -T fields or -T csv",
     "NAME"},
    {"field-option", 'E', 0, G_OPTION_ARG_STRING_ARRAY, &flags.field_options,
     "header, separator, quote and more, as in tshark", "K=V"},
    {"details", 'V', 0, G_OPTION_ARG_NONE, &flags.details,
     "Every field in the tree, and long values whole", NULL},
    {"hex", 'x', 0, G_OPTION_ARG_NONE, &flags.octets, "The octets too, in the tree and in --check",
     NULL},
    {"color", 0, 0, G_OPTION_ARG_STRING, &flags.colour, "auto, always or never", "WHEN"},
    {"check", 0, 0, G_OPTION_ARG_NONE, &flags.check, "Diagnostics alone", NULL},
    {"strict", 0, 0, G_OPTION_ARG_NONE, &flags.strict, "Exit with 1 on warnings too", NULL},
    {"expand", 0, 0, G_OPTION_ARG_NONE, &flags.expand, "Copy shared data to where it is referenced",
     NULL},
    {"unwrap", 0, 0, G_OPTION_ARG_NONE, &flags.unwrap, "-T notation of what is inside a capture",
     NULL},
    {"omit-param", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.omitted,
     "For -T smtp: an extension the server lacks", "KEY"},
    {"extract", 0, 0, G_OPTION_ARG_FILENAME, &flags.extract,
     "Save each mail, article and document as a file", "DIR"},
    {"write", 'w', 0, G_OPTION_ARG_FILENAME, &flags.written,
     "Write the messages' packets and mails as pcapng", "FILE"},
    {"eml", 0, 0, G_OPTION_ARG_NONE, &flags.eml, "With --extract, RFC 767 documents as mail too",
     NULL},
    {"report", 0, 0, G_OPTION_ARG_NONE, &flags.report,
     "Who sent what to whom, and what became of it", NULL},
    {"failed", 0, 0, G_OPTION_ARG_NONE, &flags.failed, "In the report, only what has failed", NULL},
    {"diff", 0, 0, G_OPTION_ARG_NONE, &flags.diff, "Compare bags, or X.400 with a gateway's mail",
     NULL},
    {"quiet-time", 0, 0, G_OPTION_ARG_STRING, &flags.quiet_time,
     "Seconds of silence that end a transfer (600)", "N"},
    {"link-rate", 0, 0, G_OPTION_ARG_STRING, &flags.link_rate,
     "Bits a second, to work out airtime (9600)", "N"},
    {"gateway-domain", 0, 0, G_OPTION_ARG_STRING, &flags.gateway,
     "For mail mapped from X.400 (" USUAL_GATEWAY ")", "NAME"},
    {"tables", 0, 0, G_OPTION_ARG_FILENAME, &flags.tables,
     "A folder of address tables for that mail", "DIR"},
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
     "Threads for reading a file (the cores, up to 4)", "N"},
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
               "elements, cdt, mule, mail, news, nntp, p1 and hex. The forms are tree, summary,\n"
               "json, fields, csv, notation, smtp and dot, and for --report html.",
    .examples = "Examples:\n"
                "  impdump bag.imp                       the whole tree\n"
                "  impdump --check bag.imp               which octet is wrong, and why\n"
                "  impdump --diff ours.imp theirs.imp    exit 1 if they differ in meaning\n"
                "  impdump --report radio.pcap           which mail reached whom\n"
                "  impdump --extract mail/ radio.pcap    each mail as an .eml file\n"
                "  impdump -T fields -e mule.from -e imf.subject radio.pcap\n"
                "  impdump -Y mule.failed -w failed.pcapng radio.pcap\n"
                "  impdump --report -T html radio.pcap > day.html\n"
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

static void check_columns(form chosen)
{
    bool is_table = chosen == FORM_FIELDS || chosen == FORM_CSV;

    if (is_table && flags.fields == NULL && !flags.report)
        cli_misuse("-T %s needs at least one -e FIELD%s", form_names[chosen],
                   chosen == FORM_CSV ? ", or --report" : "");
    if (!is_table && (flags.fields != NULL || flags.field_options != NULL))
        cli_misuse("-e and -E go with -T fields and -T csv");
    if (flags.report && flags.fields != NULL)
        cli_misuse("--report has its own columns, and takes no -e");
}

static form choose_form(void)
{
    form chosen = flags.fields != NULL ? FORM_FIELDS : FORM_TREE;

    if (flags.form != NULL)
        chosen = (form)cli_choice("-T", flags.form, form_names);
    check_columns(chosen);
    if (flags.unwrap && chosen != FORM_NOTATION)
        cli_misuse("--unwrap goes with -T notation");
    if (flags.omitted != NULL && chosen != FORM_SMTP)
        cli_misuse("--omit-param goes with -T smtp");
    if ((flags.failed || chosen == FORM_HTML) && !flags.report)
        cli_misuse("%s goes with --report", flags.failed ? "--failed" : "-T html");
    if (flags.octets && (chosen != FORM_TREE || flags.report))
        cli_misuse("-x goes with the tree and with --check");
    /* Without this the notation spells the input as a whole, and so cannot choose among its parts.
     */
    flags.unwrap |= flags.interface != NULL || flags.display_filter != NULL || flags.count != NULL;
    if (flags.eml && flags.extract == NULL)
        cli_misuse("--eml goes with --extract");
    if (flags.check && flags.report)
        cli_misuse("--check and --report cannot be used together");
    if (flags.check && chosen != FORM_TREE && chosen != FORM_JSON)
        cli_misuse("--check prints text or, with -T json, JSON");
    if (flags.report && chosen != FORM_TREE && chosen != FORM_JSON && chosen != FORM_CSV &&
        chosen != FORM_HTML)
        cli_misuse("--report prints text, or -T json, csv or html");
    return chosen;
}

static void choose_colour(form chosen)
{
    static const char *const whens[] = {"auto", "always", "never", NULL};
    colouring when = flags.colour != NULL ? (colouring)cli_choice("--color", flags.colour, whens)
                                          : COLOUR_BY_ENVIRONMENT;

    /* Beside a form for programs, colour is not forced on standard error either, which may join it.
     */
    terminal_choose_colour(when == COLOUR_NEVER || chosen == FORM_TREE || chosen == FORM_SUMMARY
                               ? when
                               : COLOUR_ON_TERMINAL);
}

static printer *choose_report(elem_decoder *decoder, form chosen)
{
    static const report_form forms[] = {
        [FORM_JSON] = REPORT_JSON, [FORM_CSV] = REPORT_CSV, [FORM_HTML] = REPORT_HTML};

    return report_printer(decoder,
                          &(report_settings){.form = forms[chosen],
                                             .style = table_style_of(true, flags.field_options),
                                             .filter = flags.display_filter,
                                             .details = flags.details,
                                             .only_failed = flags.failed,
                                             .link_rate = decoder->link_rate});
}

/* The printer for standard output. There is none for --extract or -w alone, or to spell the input.
 */
static printer *choose_printer(elem_decoder *decoder, form chosen)
{
    table_style style = table_style_of(chosen == FORM_CSV, flags.field_options);

    if (flags.report)
        return choose_report(decoder, chosen);
    switch (chosen) {
    case FORM_SUMMARY:
        return summary_printer(decoder);
    case FORM_JSON:
        return json_printer(decoder, flags.check);
    case FORM_FIELDS:
    case FORM_CSV:
        return fields_printer(decoder, flags.fields, &style);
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
        return check_printer(decoder, flags.octets);
    if ((flags.extract != NULL || flags.written != NULL) && flags.form == NULL && !flags.octets)
        return NULL;
    return tree_printer(decoder, flags.details, flags.octets);
}

static void add_printers(session *run, form chosen)
{
    elem_decoder *decoder = session_decoder(run);
    const elem_field *field;
    bool hides_notes =
        (chosen == FORM_SUMMARY || flags.fields != NULL || (flags.report && chosen != FORM_HTML)) &&
        flags.written == NULL;

    /* These forms show a note only if they ask for it, or if it overturns a warning. */
    for (size_t i = 0; hides_notes && (field = elem_field_at(i)) != NULL; i++) {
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
    if (flags.written != NULL)
        session_add_printer(run, export_printer(decoder, flags.written));
    if (flags.eml)
        elem_decoder_select(decoder, &imp_document_mail, true);
    if (results == NULL || !results->shows_events)
        session_add_printer(run, aside_printer(results != NULL && results->shows_diagnostics));
}

static void set_up_gateway(elem_decoder *decoder)
{
    uint64_t seconds;

    decoder->tables = table_files_load(flags.tables);
    if (flags.gateway != NULL && !elem_decoder_set_gateway(decoder, flags.gateway))
        cli_misuse("--gateway-domain takes a domain name, not '%s'", flags.gateway);
    if (flags.conversion_time != NULL &&
        !(calendar_parse_seconds(octets_of_string(flags.conversion_time), &seconds) &&
          elem_decoder_set(decoder, ELEM_OPTION_CONVERSION_TIME, seconds)))
        cli_misuse(
            "--conversion-time takes a time from 1970 on, such as 2026-01-01T00:00:00Z, not '%s'",
            flags.conversion_time);
}

/* Shows the part of the filter around the mistake, with a mark under it. */
static void refuse_filter(const mistake *found, GString *text)
{
    enum {
        AROUND = 35 /* characters */
    };
    glong column = g_utf8_strlen(text->str, (gssize)found->offset);
    glong length = g_utf8_strlen(text->str, -1);
    char *before =
        g_utf8_substring(g_strdelimit(text->str, BLANKS, ' '), MAX(column - AROUND, 0), column);
    char *after = g_utf8_substring(text->str, column, MIN(column + AROUND, length));
    GString *shown = g_string_new("  ");

    text_escape(shown, octets_of_string(before), TEXT_DISPLAY);

    int indent = (int)g_utf8_strlen(shown->str, -1);

    text_escape(shown, octets_of_string(after), TEXT_DISPLAY);
    cli_say("-Y: column %ld: %s", column + 1, found->text);
    g_printerr("%s\n%*s^\n", shown->str, indent, "");
    cli_give_up(EXIT_TROUBLE);
}

/* Exits at a mistake. Without -Y it accepts everything. */
static filter *read_filter(void)
{
    GString *text = typed_text_decode(
        octets_of_string(flags.display_filter != NULL ? flags.display_filter : ""));
    mistake found = {0};
    filter *parsed = filter_parse(text->str, &found);

    if (parsed == NULL)
        refuse_filter(&found, text);
    buffer_free(text);
    return parsed;
}

/* Returns why the input must be read twice, for g_free, or NULL. */
static char *set_up_filter(session *run, form chosen)
{
    if (flags.display_filter == NULL && flags.written == NULL)
        return NULL;

    filter *wanted = read_filter();
    const elem_field *later = filter_later_field(wanted);
    bool shows_records = (chosen == FORM_TREE || flags.check || flags.report) &&
                         flags.extract == NULL && flags.written == NULL;

    if (later != NULL && flags.interface != NULL && !shows_records)
        cli_misuse("%s is not known when a message goes by; with -i, only the tree, --check and "
                   "--report can filter by it",
                   later->name);
    session_filter(run, wanted, flags.interface != NULL);
    if (later != NULL)
        return g_strdup_printf("%s depends on later packets", later->name);
    return flags.written != NULL && flags.count == NULL ? g_strdup("-w needs the verdicts") : NULL;
}

static void check_written(char **paths, size_t count)
{
    if (strcmp(flags.written, "-") != 0)
        redirect_check(flags.written, paths, count);
    else if (flags.form != NULL || flags.fields != NULL || flags.check || flags.report ||
             flags.octets || flags.extract != NULL)
        cli_misuse("-w - takes standard output for itself");
    else if (isatty(STDOUT_FILENO))
        cli_misuse("-w - would write a capture to the terminal");
}

static int dump(char **paths, size_t count)
{
    static char dash[] = "-";
    static char *standard_input[] = {dash};
    static session_settings settings;
    form chosen = choose_form();

    if (flags.interface != NULL && count > 0)
        cli_misuse("-i and files cannot be used together");
    if (flags.written != NULL)
        check_written(paths, count);
    choose_colour(chosen);
    settings = (session_settings){
        .kind = flags.kind != NULL ? kind_named("--as", flags.kind) : ELEM_KIND_UNKNOWN,
        .filter = flags.filter,
        .most_packets = cli_number_or(UINT64_MAX, "-c", flags.count, 1, UINT32_MAX),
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
    elem_decoder_set(session_decoder(run), ELEM_OPTION_STRICT_DEFLATE, flags.check || flags.strict);
    elem_decoder_set(
        session_decoder(run), ELEM_OPTION_QUIET_TIME,
        cli_number_or(USUAL_QUIET_TIME, "--quiet-time", flags.quiet_time, 1, UINT32_MAX));
    session_decoder(run)->link_rate =
        cli_number_or(USUAL_LINK_RATE, "--link-rate", flags.link_rate, 1, UINT64_C(1) << 40);
    set_up_gateway(session_decoder(run));
    settings.hindsight_reason = set_up_filter(run, chosen);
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

/* The inputs are those of -r, and then the operands. */
static int dump_all(char **operands)
{
    GStrvBuilder *builder = g_strv_builder_new();

    if (flags.files != NULL)
        g_strv_builder_addv(builder, (const char **)(void *)flags.files);
    g_strv_builder_addv(builder, (const char **)(void *)operands);

    char **paths = g_strv_builder_end(builder);
    int status = dump(paths, g_strv_length(paths));

    g_strv_builder_unref(builder);
    g_strfreev(paths);
    return status;
}

static bool is_given(const GOptionEntry *option)
{
    return option->arg == G_OPTION_ARG_NONE ? *(gboolean *)option->arg_data != FALSE
                                            : *(void **)option->arg_data != NULL;
}

static int compare(char **paths, size_t count)
{
    for (const GOptionEntry *option = options; option->long_name != NULL; option++) {
        if (option->arg_data != &flags.diff && option->arg_data != &flags.gateway &&
            option->arg_data != &flags.tables && is_given(option))
            cli_misuse("--diff and --%s cannot be used together", option->long_name);
    }
    if (count != 2)
        cli_misuse("--diff takes two files");

    elem_decoder *decoder = elem_decoder_new(NULL, NULL);

    cli_apply_limits(decoder);
    set_up_gateway(decoder);

    int status = diff_files(decoder, paths[0], paths[1]);

    elem_decoder_free(decoder);
    return status;
}

int main(int argc, char **argv)
{
    cli_start("impdump");
    /* Otherwise each large bag faults in the pages that the one before gave back. */
    system_keep_freed_memory(KEPT_MEMORY);
    cli_parse(&syntax, &argc, &argv);
    if (flags.list_fields)
        field_names_list();
    else if (flags.explain != NULL)
        field_names_explain(flags.explain);
    else
        return flags.diff ? compare(argv + 1, (size_t)argc - 1) : dump_all(argv + 1);
    output_flush();
    return EXIT_DONE;
}
