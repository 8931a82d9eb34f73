/* impgen mule: .eml files as MULE messages. */
#include "common/cli.h"
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/saved_mail.h"
#include "mule/compose.h"
#include "mule/parameters.h"
#include "mule/wrap.h"

static struct {
    char *from, *priority, *tags;
    char **to, **mail_parameters, **rcpt_parameters;
} flags;

static const GOptionEntry options[] = {
    {"from", 0, 0, G_OPTION_ARG_FILENAME, &flags.from, "The return path; '' is the null path",
     "ADDR"},
    {"to", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.to, "A recipient, in place of To, Cc and Bcc",
     "ADDR"},
    {"priority", 0, 0, G_OPTION_ARG_STRING, &flags.priority, "MT-PRIORITY, from -9 to 9", "N"},
    {"mail-param", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.mail_parameters,
     "An ESMTP parameter for the sender", "K=V"},
    {"rcpt-param", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.rcpt_parameters,
     "One for each recipient", "K=V"},
    {"tags", 0, 0, G_OPTION_ARG_STRING, &flags.tags, "explicit (default) or implicit", "KIND"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[MAIL...]",
    .summary = "Wraps .eml files as MULE messages: CompressedData, or with -w P_MUL traffic.\n"
               "The envelope comes from the headers, unless the flags give it.",
    .examples = "Examples:\n"
                "  impgen mule note.eml --priority 4 -o note.cdt\n"
                "  impgen mule *.eml --rcpt-param NOTIFY=NEVER --loss 10% -w radio.pcap",
    .options = options,
    .more_options = {destination_options},
    .has_limits = true,
};

static const char *const *one_line_each(const char *option, char **texts)
{
    for (size_t i = 0; texts != NULL && texts[i] != NULL; i++)
        require_one_line(option, texts[i]);
    return (const char *const *)texts;
}

static envelope_wishes read_wishes(void)
{
    envelope_wishes wishes = {
        .from = flags.from,
        .to = one_line_each("--to", flags.to),
        .mail_parameters = one_line_each("--mail-param", flags.mail_parameters),
        .rcpt_parameters = one_line_each("--rcpt-param", flags.rcpt_parameters),
        .has_priority = flags.priority != NULL,
    };

    require_one_line("--from", flags.from);
    if (wishes.has_priority &&
        !parameter_read_priority(octets_of_string(flags.priority), &wishes.priority))
        cli_misuse("--priority takes a number from -9 to 9, not '%s'", flags.priority);
    return wishes;
}

static bool wrap_file(const char *path, const envelope_wishes *wishes, bool explicit_tags)
{
    GString *mail = saved_mail_load(path);
    GString *payload = g_string_new(NULL);
    char *fault = mule_compose(payload, octets_of_buffer(mail), wishes);
    bool sound = fault == NULL;

    if (sound) {
        mule_wrap(g_string_truncate(mail, 0), octets_of_buffer(payload), explicit_tags);
        destination_put(octets_of_buffer(mail));
    } else {
        cli_say("%s: %s; --from and --to can give the envelope", path, fault);
    }
    g_free(fault);
    buffer_free(payload);
    buffer_free(mail);
    return sound;
}

int mule_command(int argc, char **argv)
{
    static const char *const taggings[] = {"explicit", "implicit", NULL};

    cli_parse(&syntax, &argc, &argv);
    if (argc > 2 && !destination_is_capture())
        cli_misuse("a file of octets holds one message; use -w for several");

    envelope_wishes wishes = read_wishes();
    bool explicit_tags = flags.tags == NULL || cli_choice("--tags", flags.tags, taggings) == 0;

    destination_open();
    for (int i = 1; i < MAX(argc, 2); i++) {
        cli_progress("%d of %d mails", i, argc - 1);
        if (!wrap_file(i < argc ? argv[i] : "-", &wishes, explicit_tags))
            return EXIT_FAULTY_INPUT;
    }
    cli_progress_clear();
    destination_close();
    return EXIT_DONE;
}
