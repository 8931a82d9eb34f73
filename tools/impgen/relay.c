/* impgen relay: one step of a MULE relay. */
#include "node/mule_relay.h"

#include "impgen/commands.h"
#include "impgen/names.h"
#include "impgen/saved_mail.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/output.h"
#include "lib/cli/save.h"
#include "mail/envelope.h"
#include "mule/cdt.h"
#include "mule/wrap.h"

enum {
    LONGEST_HOLD = 365 * 24 * 3600
};

static struct {
    char *domain, *users, *folder, *held, **routes, **servers;
} flags;

static const GOptionEntry options[] = {
    {"domain", 0, 0, G_OPTION_ARG_STRING, &flags.domain, "The relay's name, and its users' domain",
     "NAME"},
    {"users", 0, 0, G_OPTION_ARG_FILENAME, &flags.users, "Whom it delivers to", "A,B"},
    {"route", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.routes,
     "The next hop for an address, a domain or *", "TO=HOP"},
    {"smtp", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.servers, "An SMTP hop, and what it lacks",
     "HOP[=KEY,KEY]"},
    {"held", 0, 0, G_OPTION_ARG_STRING, &flags.held, "Seconds since the mail came, for DELIVERBY",
     "N"},
    {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.folder, "For HOP-N.cdt, and local-N.cdt",
     "DIR"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "--domain NAME -o DIR [FILE]",
    .summary = "Does what a MULE relay does with CompressedData, a payload or a mail: writes a\n"
               "message for each next hop, and a report on what cannot be delivered.",
    .examples = "Example:\n"
                "  impgen relay note.cdt --domain relay.example -o out \\\n"
                "      --route bravo.example=bravo --route alpha.example=alpha",
    .options = options,
    .has_limits = true,
};

static GString *payload_of(const char *path, elem_octets octets)
{
    GString *payload = NULL;
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    cdt opened;

    cli_apply_limits(decoder);
    cdt_open(&opened, decoder, octets);
    if (cdt_is_whole(&opened) && cdt_holds(&opened, CONTENT_MULE))
        payload = buffer_of(cdt_payload(&opened));
    else if (elem_detect(octets.data, octets.size) == ELEM_KIND_MULE)
        payload = buffer_of(octets);
    cdt_clear(&opened);
    elem_decoder_free(decoder);
    if (payload == NULL || envelope_find(octets_of_buffer(payload), true).lines < 2)
        cli_refuse("%s: this is no whole MULE mail with a recipient; impdump --check says why",
                   input_name_of(path));
    return payload;
}

typedef struct relaying {
    mule_relay relay;
    GHashTable *numbers; /* of each hop's latest file */
} relaying;

static void save_result(const relayed *result, GHashTable *numbers)
{
    GString *message = g_string_new(NULL);
    GString *out = output_buffer();
    const char *hop = result->hop != NULL ? result->hop : "local";
    unsigned number = GPOINTER_TO_UINT(g_hash_table_lookup(numbers, hop));

    if (result->commands == NULL)
        mule_wrap(message, octets_of_buffer(result->payload), true);

    char *path =
        save_numbered(flags.folder, hop, &number, result->commands != NULL ? "smtp" : "cdt",
                      octets_of_buffer(result->commands != NULL ? result->commands : message));

    g_hash_table_insert(numbers, g_strdup(hop), GUINT_TO_POINTER(number));
    text_escape(out, octets_of_string(path), TEXT_DISPLAY);
    g_string_append_printf(out, "\tpriority %u\t", result->priority);
    envelope_append_summary(out, octets_of_buffer(result->payload), true);
    g_string_append_c(out, '\n');
    g_free(path);
    buffer_free(message);
}

static char *relay_one(elem_octets data, const char *path, void *context)
{
    const relaying *self = context;
    GString *payload = payload_of(path, data);
    relay_losses losses;
    GArray *results = relay_step(&self->relay, octets_of_buffer(payload),
                                 (elem_time){g_get_real_time() / G_USEC_PER_SEC, 0}, &losses);

    save_make_folder(flags.folder);
    for (guint i = 0; i < results->len; i++)
        save_result(&g_array_index(results, relayed, i), self->numbers);
    output_flush();
    if (losses.is_discarded)
        cli_say("%s: discarded, since this relay is not responsible for any of its recipients",
                input_name_of(path));
    if (losses.unreported > 0)
        cli_say("%s: recipients that get no mail, and of whom no report can or may be sent: %zu",
                input_name_of(path), losses.unreported);
    g_array_unref(results);
    buffer_free(payload);
    return NULL;
}

/* A route that fits nobody would have mail discarded or bounced, with nothing to say why. */
static void check_destination(const char *destination)
{
    char *path = g_strdup_printf(strchr(destination, '@') != NULL ? "<%s>" : "<a@%s>", destination);
    mail_path read = path_read(octets_of_string(path));

    if (strcmp(destination, DEFAULT_ROUTE) != 0 && (read.fault != NULL || read.end != strlen(path)))
        cli_say("--route: '%s' is not an address, a domain or *, so it may fit no recipient",
                destination);
    g_free(path);
}

/* Adds the name of each hop to `hops`. */
static routes *read_routes(GHashTable *hops)
{
    routes *table = routes_new();

    for (char **entry = flags.routes; entry != NULL && *entry != NULL; entry++) {
        char *hop = split_flag("--route", *entry, '=', "TO=HOP");

        require_file_name("--route", hop);
        check_destination(*entry);
        routes_set(table, *entry, hop);
        g_hash_table_add(hops, hop);
    }
    return table;
}

static GHashTable *read_smtp_hops(GHashTable *routed)
{
    GHashTable *hops =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_strfreev);

    for (char **entry = flags.servers; entry != NULL && *entry != NULL; entry++) {
        const char *lacking =
            strchr(*entry, '=') != NULL ? split_flag("--smtp", *entry, '=', "HOP[=KEY,KEY]") : "";
        char **keywords = g_strsplit_set(lacking, ", ", -1);

        if (!g_hash_table_contains(routed, *entry) || g_hash_table_contains(hops, *entry))
            cli_misuse("--smtp takes each HOP of --route once, not '%s'", *entry);
        g_hash_table_insert(hops, *entry, keywords);
    }
    return hops;
}

int relay_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 2 || flags.folder == NULL || flags.domain == NULL ||
        !is_domain(octets_of_string(flags.domain)))
        cli_misuse("give --domain with a domain name, -o, and one file");

    char **users = user_names("--users", flags.users);
    GHashTable *hops = g_hash_table_new(g_str_hash, g_str_equal);
    routes *table = read_routes(hops);
    mule_relay relay = {.domain = flags.domain,
                        .users = (const char *const *)users,
                        .routes = table,
                        .smtp_hops = read_smtp_hops(hops),
                        .held = (int64_t)cli_number_or(0, "--held", flags.held, 0, LONGEST_HOLD)};
    relaying self = {relay, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    int status = saved_mail_read_payloads(argc > 1 ? argv[1] : "-", relay_one, &self);

    g_hash_table_destroy(self.numbers);
    g_hash_table_destroy(relay.smtp_hops);
    g_hash_table_destroy(hops);
    routes_free(table);
    g_strfreev(users);
    return status;
}
