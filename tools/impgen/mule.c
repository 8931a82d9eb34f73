/* impgen mule: saved mail as MULE messages. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/enveloped.h"
#include "impgen/names.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"
#include "mule/parameters.h"
#include "mule/wrap.h"

#define ONE_MESSAGE "a file of octets holds one message; use -w for several"

static struct {
    char *priority, *tags;
} flags;

static const GOptionEntry options[] = {
    {"priority", 0, 0, G_OPTION_ARG_STRING, &flags.priority, "MT-PRIORITY, from -9 to 9", "N"},
    {"tags", 0, 0, G_OPTION_ARG_STRING, &flags.tags, "explicit (default) or implicit", "KIND"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[MAIL...]",
    .summary = "Wraps saved mail or SMTP transactions as CompressedData, or with -w as P_MUL.\n"
               "A MAIL may be one file, an mbox, or a folder such as a Maildir.\n"
               "The envelope comes from the commands or the headers, unless the flags give it.",
    .examples = "Examples:\n"
                "  impgen mule note.eml --priority 4 -o note.cdt\n"
                "  impgen mule *.eml --rcpt-param NOTIFY=NEVER --loss 10% -w radio.pcap",
    .options = options,
    .more_options = {envelope_options, sending_options, destination_options},
    .has_limits = true,
};

static envelope_wishes read_wishes(void)
{
    envelope_wishes wishes = envelope_from_flags();

    wishes.has_priority = flags.priority != NULL;
    if (wishes.has_priority &&
        !parameter_read_priority(octets_of_string(flags.priority), &wishes.priority))
        cli_misuse("--priority takes a number from -9 to 9, not '%s'", flags.priority);
    return wishes;
}

typedef struct wrapper {
    bool explicit_tags;
    size_t messages;
    GString *latest; /* without -w, it is written once it has proved to be the only one */
} wrapper;

static char *wrap_payload(elem_octets payload, const char *name, void *context)
{
    wrapper *self = context;

    (void)name;
    if (self->messages++ > 0 && !destination_is_capture())
        cli_misuse(ONE_MESSAGE);
    mule_wrap(g_string_truncate(self->latest, 0), payload, self->explicit_tags);
    if (destination_is_capture())
        destination_put(octets_of_buffer(self->latest));
    progress_show("%zu mails", self->messages);
    return NULL;
}

int mule_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 2 && !destination_is_capture())
        cli_misuse(ONE_MESSAGE);

    envelope_wishes wishes = read_wishes();
    wrapper self = {tagging_of(flags.tags) != TAGS_IMPLICIT, 0, g_string_new(NULL)};

    destination_open();

    int status = enveloped_read(argv + 1, (size_t)argc - 1, &wishes, wrap_payload, NULL, &self);

    progress_clear();
    if (self.messages > 0 && !destination_is_capture())
        destination_put(octets_of_buffer(self.latest));
    if (self.messages > 0)
        destination_close();
    buffer_free(self.latest);
    return status;
}
