/* impgen news: articles as a batch, as mail, or as an NNTP feed. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/saved_mail.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"
#include "mail/date.h"
#include "mail/draft.h"
#include "news/article.h"
#include "news/write.h"

static struct {
    gboolean compress, gzip, mail;
    char *from, *to;
} flags;

static const GOptionEntry options[] = {
    {"compress", 0, 0, G_OPTION_ARG_NONE, &flags.compress, "A \"#! cunbatch\" batch, by compress",
     NULL},
    {"gzip", 0, 0, G_OPTION_ARG_NONE, &flags.gzip, "A \"#! gunbatch\" batch, by gzip", NULL},
    {"mail", 0, 0, G_OPTION_ARG_NONE, &flags.mail, "A mail with \"N\" before each line of the news",
     NULL},
    {"from", 0, 0, G_OPTION_ARG_FILENAME, &flags.from, "That mail's sender (news@alpha.example)",
     "ADDR"},
    {"to", 0, 0, G_OPTION_ARG_FILENAME, &flags.to, "Its recipient (rnews@bravo.example)", "ADDR"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[ARTICLE...]",
    .summary = "Writes USENET articles as a batch for rnews, or with -w as an NNTP feed.\n"
               "An ARTICLE may be one file, an mbox, a batch, or a folder such as a spool.",
    .examples = "Examples:\n"
                "  impgen news spool/ --gzip -o batch\n"
                "  impgen news spool/ -w feed.pcap\n"
                "  impgen news article --mail | impgen mule -w radio.pcap",
    .options = options,
    .more_options = {sending_options, destination_options},
    .has_limits = true,
};

/* The mail takes the date of its first article, so that the same input gives the same output. */
static void append_mail_headers(GString *out, elem_octets first)
{
    elem_time posted = {0};

    if (date_read_loosely(article_read(first).values[HEADER_DATE], &posted) == DATE_UNREADABLE)
        posted = (elem_time){0};

    draft_date_header(out, "Date", posted);
    g_string_append_printf(out, "From: %s\r\nTo: %s\r\nSubject: network news message\r\n\r\n",
                           flags.from != NULL ? flags.from : "news@alpha.example",
                           flags.to != NULL ? flags.to : "rnews@bravo.example");
}

static void check_flags(void)
{
    if (flags.compress + flags.gzip + flags.mail + destination_is_capture() > 1)
        cli_misuse("choose one of --compress, --gzip, --mail and -w");
    if (!flags.mail && (flags.from != NULL || flags.to != NULL))
        cli_misuse("--from and --to go with --mail");
    require_one_line("--from", flags.from);
    require_one_line("--to", flags.to);
}

typedef struct batcher {
    GString *first; /* in a mail, an article by itself needs no batch around it */
    GString *batch; /* what has not been written yet */
    size_t articles;
} batcher;

/* Writes a part of the news, in the way that the flags ask for. */
static void put_news(const batcher *self, elem_octets news, bool is_beginning)
{
    GString *wrapped = g_string_new(NULL);

    if (flags.mail && is_beginning)
        append_mail_headers(wrapped, octets_of_buffer(self->first));
    if (flags.mail)
        news_append_encapsulated(wrapped, news);
    else if (flags.compress || flags.gzip)
        batch_append_compressed(wrapped, news, flags.gzip ? PACKING_GZIP : PACKING_COMPRESS);
    destination_put(wrapped->len > 0 ? octets_of_buffer(wrapped) : news);
    buffer_free(wrapped);
}

static char *add_article(elem_octets text, const char *name, void *context)
{
    batcher *self = context;
    article found = article_read(text);

    (void)name;
    if (!article_has(&found, HEADER_NEWSGROUPS) && !article_detect(text))
        return g_strdup(
            "this is no article, since it has no Newsgroups; impgen build can spell any batch");
    if (self->articles++ == 0)
        append_octets(self->first, text);
    batch_append(self->batch, text);
    progress_show("%zu articles", self->articles);
    if (!flags.compress && !flags.gzip && (!flags.mail || self->articles > 1)) {
        put_news(self, octets_of_buffer(self->batch), self->articles <= 2);
        g_string_truncate(self->batch, 0);
    }
    return NULL;
}

int news_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    check_flags();
    destination_open();

    batcher self = {g_string_new(NULL), g_string_new(NULL), 0};
    int status = saved_mail_read(argv + 1, (size_t)argc - 1, add_article, &self);

    if (self.batch->len > 0)
        put_news(&self, octets_of_buffer(flags.mail ? self.first : self.batch), true);
    progress_clear();
    if (self.articles > 0)
        destination_close();
    buffer_free(self.first);
    buffer_free(self.batch);
    return status;
}
