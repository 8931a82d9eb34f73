#include "impgen/enveloped.h"

#include "base/lines.h"
#include "lib/cli/cli.h"
#include "lib/cli/typed_text.h"
#include "mail/path.h"
#include "mail/smtp.h"

static struct {
    char *from;
    char **to, **mail_parameters, **rcpt_parameters;
} flags;

const GOptionEntry envelope_options[] = {
    {"from", 0, 0, G_OPTION_ARG_FILENAME, &flags.from, "The return path; '' is the null path",
     "ADDR"},
    {"to", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.to, "A recipient, in place of To, Cc and Bcc",
     "ADDR"},
    {"mail-param", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.mail_parameters,
     "An ESMTP parameter for the sender", "K=V"},
    {"rcpt-param", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.rcpt_parameters,
     "One for each recipient", "K=V"},
    {0},
};

static const char *const *one_line_each(const char *option, char **texts)
{
    for (size_t i = 0; texts != NULL && texts[i] != NULL; i++)
        require_one_line(option, texts[i]);
    return (const char *const *)texts;
}

envelope_wishes envelope_from_flags(void)
{
    require_one_line("--from", flags.from);
    return (envelope_wishes){
        .from = flags.from,
        .to = one_line_each("--to", flags.to),
        .mail_parameters = one_line_each("--mail-param", flags.mail_parameters),
        .rcpt_parameters = one_line_each("--rcpt-param", flags.rcpt_parameters),
    };
}

typedef struct composer {
    const envelope_wishes *wishes;
    saved_mail_taker *take;
    void *context;
    int status;
} composer;

static char *take_mail(const composer *self, const char *name, elem_octets mail,
                       const envelope_wishes *wishes)
{
    GString *payload = g_string_new(NULL);
    char *fault = saved_mail_compose(payload, mail, name, *wishes);
    char *result = fault != NULL
                       ? g_strconcat(fault, "; --from and --to can give the envelope", NULL)
                       : self->take(octets_of_buffer(payload), name, self->context);

    g_free(fault);
    buffer_free(payload);
    return result;
}

/* The commands give what the flags do not. */
static char *take_transaction(const composer *self, const char *name, const smtp_transaction *sent)
{
    envelope_wishes wishes = *self->wishes;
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

    char *fault = take_mail(self, name, octets_of_buffer(sent->mail), &wishes);

    g_ptr_array_unref(parameters);
    g_strfreev(words);
    g_free(from);
    return fault;
}

static void say_where_it_broke(const char *name, const smtp_reader *reader)
{
    elem_octets line =
        octets_at(reader->text, text_line_at(reader->text, reader->position).content);
    GString *text = buffer_of(reader->text);
    mistake found = {0};

    mistake_at(&found, reader->position, "expected %s, found %s",
               reader->fault != NULL ? reader->fault : "a transaction",
               line.size > 0 ? text_quote(line).text : "the end");

    char *description = mistake_describe(&found, text);

    cli_say("%s:%s; the rest of it is left out", name, description);
    g_free(description);
    g_free(found.text);
    buffer_free(text);
}

static void take_transactions(composer *self, const char *name, elem_octets text)
{
    smtp_reader reader = {.text = text};
    size_t count = 0;

    while (smtp_next(&reader)) {
        char *which =
            ++count > 1 ? g_strdup_printf("%s: transaction %zu", name, count) : g_strdup(name);
        char *fault = take_transaction(self, which, &reader.current);

        if (fault != NULL) {
            cli_say("%s: %s", which, fault);
            self->status = EXIT_FAULTY_INPUT;
        }
        g_free(fault);
        g_free(which);
    }
    smtp_reader_clear(&reader);
    if (reader.fault != NULL || count == 0) {
        say_where_it_broke(name, &reader);
        self->status = EXIT_FAULTY_INPUT;
    }
}

static char *take_saved(elem_octets text, const char *name, void *context)
{
    composer *self = context;

    if (!smtp_detect(text))
        return take_mail(self, name, text, self->wishes);
    take_transactions(self, name, text);
    return NULL;
}

int enveloped_read(char **paths, size_t count, const envelope_wishes *wishes,
                   saved_mail_taker *take, saved_mail_taker *take_p1, void *context)
{
    composer self = {wishes, take, context, EXIT_DONE};
    int status = saved_mail_read_or_p1(paths, count, take_saved, &self, take_p1, context);

    return MAX(status, self.status);
}
