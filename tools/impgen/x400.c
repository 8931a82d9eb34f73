/* impgen x400: what a MIXER gateway writes in X.400. */
#include "base/calendar.h"
#include "gateway/gateway.h"
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/enveloped.h"
#include "impgen/gateway.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"
#include "lib/cli/save.h"

#define FIRST_TIME "1980-01-01T00:00:00Z"
#define LAST_TIME "2079-12-31T23:59:59Z"

static struct {
    char *time, *folder;
} flags;

static const GOptionEntry options[] = {
    {"conversion-time", 0, 0, G_OPTION_ARG_STRING, &flags.time,
     "As 2026-01-01T00:00:00Z or in seconds (now)", "TIME"},
    {"output-folder", 0, 0, G_OPTION_ARG_FILENAME, &flags.folder,
     "Write each result here, as x400-N.p1", "DIR"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[MAIL...]",
    .summary = "Maps mails or SMTP transactions to X.400's P1, as a gateway does (RFC 2156).\n"
               "A delivery status notification becomes a report. Given P1, it writes the\n"
               "gateway's own report: of a probe, or of a message that it must refuse.",
    .examples = "Examples:\n"
                "  impgen x400 note.eml --tables tables/ -o note.p1\n"
                "  impgen x400 *.eml --to ops@ship.example -w radio.pcap\n"
                "  impgen case p1-probe | impgen x400 | impdump\n"
                "\n"
                "What the mapping cuts or drops is said on standard error. Exit status: 0 done,\n"
                "1 a mail or a recipient was left out, 2 wrong usage or tables.",
    .options = options,
    .more_options = {envelope_options, gateway_options, sending_options, destination_options},
    .has_limits = true,
};

typedef struct mapper {
    const gateway *gw;
    elem_time now;
    const char *name; /* of the input that is being mapped */
    size_t before;    /* the results before it */
    size_t results;
    unsigned last_file;
    GString *only; /* the result for a file of octets, until it has proved to be the only one */
    char *refusal;
    int status;
} mapper;

static elem_time read_time(void)
{
    uint64_t seconds = (uint64_t)(g_get_real_time() / G_USEC_PER_SEC);
    uint64_t first;
    uint64_t last;

    if (!calendar_parse_seconds(octets_of_string(FIRST_TIME), &first) ||
        !calendar_parse_seconds(octets_of_string(LAST_TIME), &last) ||
        (flags.time != NULL && !calendar_parse_seconds(octets_of_string(flags.time), &seconds)) ||
        seconds < first || seconds > last)
        cli_misuse("--conversion-time takes a time that X.400 can hold, from " FIRST_TIME
                   " to " LAST_TIME);
    return (elem_time){(int64_t)seconds, 0};
}

static void take_apdu(elem_octets p1, void *context)
{
    mapper *self = context;

    if (flags.folder != NULL) {
        g_free(save_numbered(flags.folder, "x400", &self->last_file, "p1", p1));
    } else if (destination_is_capture()) {
        destination_put(p1);
    } else if (self->results == 0) {
        buffer_set(self->only, p1);
    } else if (self->before == 0) {
        cli_say("%s: only the report is written; use -w or --output-folder to get the message "
                "about its other recipients too",
                self->name);
        self->status = EXIT_FAULTY_INPUT;
    } else {
        cli_misuse("a file of octets holds one message; use -w or --output-folder for several");
    }
    progress_show("%zu messages", ++self->results);
}

static void take_remark(remark_kind kind, const char *text, void *context)
{
    mapper *self = context;

    if (kind == REMARK_REFUSAL)
        self->refusal = g_strdup(text);
    else
        cli_say("%s: %s%s", self->name, kind == REMARK_CHANGE ? "note: " : "", text);
    if (kind == REMARK_OMISSION)
        self->status = EXIT_FAULTY_INPUT;
}

static gateway_listener begin(mapper *self, const char *name)
{
    self->name = name;
    self->before = self->results;
    return (gateway_listener){take_apdu, take_remark, self};
}

static char *map_mail(elem_octets payload, const char *name, void *context)
{
    mapper *self = context;
    gateway_listener listener = begin(self, name);

    gateway_convert(self->gw, payload, self->now, &listener);
    return g_steal_pointer(&self->refusal);
}

static char *answer_p1(elem_octets p1, const char *name, void *context)
{
    mapper *self = context;
    gateway_listener listener = begin(self, name);
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);

    cli_apply_limits(decoder);
    gateway_answer(self->gw, decoder, p1, self->now, &listener);
    elem_decoder_free(decoder);
    return g_steal_pointer(&self->refusal);
}

int x400_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (flags.folder != NULL && destination_is_named())
        cli_misuse("--output-folder goes without -o and -w");

    envelope_wishes wishes = envelope_from_flags();
    mapper self = {.gw = gateway_from_flags(), .now = read_time(), .only = g_string_new(NULL)};

    if (flags.folder != NULL)
        save_make_folder(flags.folder);
    else
        destination_open();

    int status = enveloped_read(argv + 1, (size_t)argc - 1, &wishes, map_mail, answer_p1, &self);

    progress_clear();
    if (self.only->len > 0)
        destination_put(octets_of_buffer(self.only));
    if (self.results > 0 && flags.folder == NULL)
        destination_close();
    buffer_free(self.only);
    return MAX(status, self.status);
}
