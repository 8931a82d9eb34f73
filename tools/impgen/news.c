/* impgen news: articles as a batch, as mail, or as an NNTP feed. */
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/saved_mail.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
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
    .summary = "Writes USENET articles as a batch for rnews, or with -w as an NNTP feed.",
    .examples = "Examples:\n"
                "  impgen news spool/* --gzip -o batch\n"
                "  impgen news spool/* -w feed.pcap\n"
                "  impgen news article --mail | impgen mule -w radio.pcap",
    .options = options,
    .more_options = {sending_options, destination_options},
    .has_limits = true,
};

static GString *load_article(const char *path)
{
    GString *text = saved_mail_load(path);
    article found = article_read(octets_of_buffer(text));

    if (!article_has(&found, HEADER_NEWSGROUPS) && !article_detect(found.text))
        cli_refuse(
            "%s: this is no article, since it has no Newsgroups; impgen build can spell any batch",
            input_name_of(path));
    return text;
}

/* The mail takes the date of its first article, so that the same input gives the same output. */
static void append_mail_headers(GString *out, elem_octets first)
{
    elem_time posted = {0};

    if (date_read(article_read(first).values[HEADER_DATE], &posted) == DATE_UNREADABLE)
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

int news_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    check_flags();
    destination_open();

    GString *news = g_string_new(NULL);
    GString *wrapped = g_string_new(NULL);

    for (int i = 1; i < MAX(argc, 2); i++) {
        GString *text = load_article(i < argc ? argv[i] : "-");

        progress_show("%d of %d articles", i, argc - 1);
        if (flags.mail && i == 1)
            append_mail_headers(wrapped, octets_of_buffer(text));
        (flags.mail && argc <= 2 ? append_octets : batch_append)(news, octets_of_buffer(text));
        buffer_free(text);
        if (flags.compress || flags.gzip)
            continue;
        if (flags.mail)
            news_append_encapsulated(wrapped, octets_of_buffer(news));
        destination_put(octets_of_buffer(flags.mail ? wrapped : news));
        g_string_truncate(news, 0);
        g_string_truncate(wrapped, 0);
    }
    if (flags.compress || flags.gzip) {
        batch_append_compressed(wrapped, octets_of_buffer(news),
                                flags.gzip ? PACKING_GZIP : PACKING_COMPRESS);
        destination_put(octets_of_buffer(wrapped));
    }
    progress_clear();
    destination_close();
    buffer_free(news);
    buffer_free(wrapped);
    return EXIT_DONE;
}
