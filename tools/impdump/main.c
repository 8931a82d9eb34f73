/* impdump: shows what is inside message-bags, mail, news, and captures of them. */
#include "base/calendar.h"
#include "content/smtp_stream.h"
#include "delivery/fields.h"
#include "imp/fields.h"
#include "impdump/diff/files.h"
#include "impdump/field_names.h"
#include "impdump/options.h"
#include "impdump/session.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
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

static int dump(char **paths, size_t count)
{
    static char dash[] = "-";
    static char *standard_input[] = {dash};
    static session_settings settings;
    form chosen = options_check(paths, count);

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

static int compare(char **paths, size_t count)
{
    options_check_diff(count);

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
    options_parse(&argc, &argv);
    if (flags.list_fields)
        field_names_list();
    else if (flags.explain != NULL)
        field_names_explain(flags.explain);
    else
        return flags.diff ? compare(argv + 1, (size_t)argc - 1) : dump_all(argv + 1);
    output_flush();
    return EXIT_DONE;
}
