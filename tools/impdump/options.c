#include "impdump/options.h"

#include "lib/cli/cli.h"
#include "lib/cli/redirect.h"
#include "report/report.h"

#include <unistd.h>

impdump_flags flags;

static const char *const form_names[] = {"tree", "summary", "json", "fields", "notation",
                                         "smtp", "dot",     "csv",  "html",   NULL};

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

void options_parse(int *argc, char ***argv)
{
    cli_parse(&syntax, argc, argv);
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
    /* Without this the notation spells the whole input, and cannot choose among its parts. */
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

form options_check(char **paths, size_t count)
{
    form chosen = choose_form();

    if (flags.interface != NULL && count > 0)
        cli_misuse("-i and files cannot be used together");
    if (flags.written != NULL)
        check_written(paths, count);
    return chosen;
}

static bool is_given(const GOptionEntry *option)
{
    return option->arg == G_OPTION_ARG_NONE ? *(gboolean *)option->arg_data != FALSE
                                            : *(void **)option->arg_data != NULL;
}

void options_check_diff(size_t count)
{
    for (const GOptionEntry *option = options; option->long_name != NULL; option++) {
        if (option->arg_data != &flags.diff && option->arg_data != &flags.gateway &&
            option->arg_data != &flags.tables && is_given(option))
            cli_misuse("--diff and --%s cannot be used together", option->long_name);
    }
    if (count != 2)
        cli_misuse("--diff takes two files");
}
