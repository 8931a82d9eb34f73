/* impgen mule: saved mail as MULE messages. */
#include "base/lines.h"
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/saved_mail.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"
#include "lib/cli/typed_text.h"
#include "mail/path.h"
#include "mail/smtp.h"
#include "mule/compose.h"
#include "mule/parameters.h"
#include "mule/wrap.h"

#define ONE_MESSAGE "a file of octets holds one message; use -w for several"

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
    .summary = "Wraps saved mail or SMTP transactions as CompressedData, or with -w as P_MUL.\n"
               "A MAIL may be one file, an mbox, or a folder such as a Maildir.\n"
               "The envelope comes from the commands or the headers, unless the flags give it.",
    .examples = "Examples:\n"
                "  impgen mule note.eml --priority 4 -o note.cdt\n"
                "  impgen mule *.eml --rcpt-param NOTIFY=NEVER --loss 10% -w radio.pcap",
    .options = options,
    .more_options = {sending_options, destination_options},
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

typedef struct wrapper {
    envelope_wishes wishes;
    bool explicit_tags;
    size_t messages;
    GString *latest; /* without -w, it is written once it has proved to be the only one */
} wrapper;

static char *wrap_mail(wrapper *self, const char *name, elem_octets mail,
                       const envelope_wishes *wishes)
{
    GString *payload = g_string_new(NULL);
    char *fault = saved_mail_compose(payload, mail, name, *wishes);
    char *advice = NULL;

    if (fault != NULL) {
        advice = g_strconcat(fault, "; --from and --to can give the envelope", NULL);
    } else if (self->messages++ > 0 && !destination_is_capture()) {
        cli_misuse(ONE_MESSAGE);
    } else {
        mule_wrap(g_string_truncate(self->latest, 0), octets_of_buffer(payload),
                  self->explicit_tags);
        if (destination_is_capture())
            destination_put(octets_of_buffer(self->latest));
        progress_show("%zu mails", self->messages);
    }
    g_free(fault);
    buffer_free(payload);
    return advice;
}

/* The commands give what the flags do not. */
static void wrap_transaction(wrapper *self, const char *name, const smtp_transaction *sent)
{
    envelope_wishes wishes = self->wishes;
    size_t end = path_read(octets_of_buffer(sent->sender)).end;
    char *from = g_strndup(sent->sender->str, end);
    char **words = g_strsplit(sent->sender->str + end, " ", -1);
    GPtrArray *parameters = g_ptr_array_new();

    for (char **word = words; *word != NULL; word++) {
        if (**word != '\0' &&
            !(wishes.has_priority && octets_begin(octets_of_string(*word), "MT-PRIORITY=")))
            g_ptr_array_add(parameters, *word);
    }
    for (char **word = flags.mail_parameters; word != NULL && *word != NULL; word++)
        g_ptr_array_add(parameters, *word);
    g_ptr_array_add(parameters, NULL);
    g_ptr_array_add(sent->recipients, NULL);
    wishes.from = wishes.from != NULL ? wishes.from : from;
    wishes.to = wishes.to != NULL ? wishes.to : (const char *const *)sent->recipients->pdata;
    wishes.mail_parameters = (const char *const *)parameters->pdata;
    /* It can fail only where it takes an address from the headers. */
    g_free(wrap_mail(self, name, octets_of_buffer(sent->mail), &wishes));
    g_ptr_array_unref(parameters);
    g_strfreev(words);
    g_free(from);
}

static void wrap_transactions(wrapper *self, const char *name, elem_octets text)
{
    smtp_reader reader = {.text = text};
    size_t before = self->messages;
    mistake found = {0};

    while (smtp_next(&reader))
        wrap_transaction(self, name, &reader.current);
    smtp_reader_clear(&reader);
    if (reader.fault == NULL && self->messages > before)
        return;

    elem_octets line = octets_at(reader.text, text_line_at(reader.text, reader.position).content);

    mistake_at(&found, reader.position, "expected %s, found %s",
               reader.fault != NULL ? reader.fault : "a transaction",
               line.size > 0 ? text_quote(line).text : "the end");
    cli_refuse("%s:%s", name, mistake_describe(&found, buffer_of(text)));
}

static char *wrap_saved(elem_octets text, const char *name, void *context)
{
    wrapper *self = context;

    if (!smtp_detect(text))
        return wrap_mail(self, name, text, &self->wishes);
    wrap_transactions(self, name, text);
    return NULL;
}

int mule_command(int argc, char **argv)
{
    static const char *const taggings[] = {"explicit", "implicit", NULL};

    cli_parse(&syntax, &argc, &argv);
    if (argc > 2 && !destination_is_capture())
        cli_misuse(ONE_MESSAGE);

    wrapper self = {read_wishes(),
                    flags.tags == NULL || cli_choice("--tags", flags.tags, taggings) == 0, 0,
                    g_string_new(NULL)};

    destination_open();

    int status = saved_mail_read(argv + 1, (size_t)argc - 1, wrap_saved, &self);

    progress_clear();
    if (self.messages > 0 && !destination_is_capture())
        destination_put(octets_of_buffer(self.latest));
    if (self.messages > 0)
        destination_close();
    buffer_free(self.latest);
    return status;
}
