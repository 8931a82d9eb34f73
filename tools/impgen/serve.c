/* impgen serve: an MPM to test against. */
#include "impgen/commands.h"
#include "impgen/names.h"
#include "impgen/serve/server.h"
#include "impgen/spool.h"
#include "lib/cli/cli.h"

enum {
    USUAL_PATIENCE = 120,
    USUAL_LIFETIME = 5 * 24 * 3600
};

static struct {
    char *listen, *mpm, *users, *spool, *host, *net, *general, *transaction, *timeout, *give_up,
        *keep_seen;
    char **routes, **moved;
} flags;

static const GOptionEntry options[] = {
    {"listen", 0, 0, G_OPTION_ARG_STRING, &flags.listen, "Where to accept bags; port 0 picks one",
     "HOST:PORT"},
    {"mpm", 0, 0, G_OPTION_ARG_STRING, &flags.mpm, "Its identifier, as 10,3,0,52,0,45", "IA"},
    {"users", 0, 0, G_OPTION_ARG_FILENAME, &flags.users, "Whom it delivers to", "A,B"},
    {"spool", 0, 0, G_OPTION_ARG_FILENAME, &flags.spool, "For documents, and bags that wait",
     "DIR"},
    {"host", 0, 0, G_OPTION_ARG_STRING, &flags.host, "Its HOST in mailboxes", "NAME"},
    {"net", 0, 0, G_OPTION_ARG_STRING, &flags.net, "Its NET in mailboxes", "NAME"},
    {"route", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.routes, "For an IA, host:NAME, net:NAME or *",
     "TO=HOST:PORT"},
    {"moved", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.moved, "A mailbox that has moved",
     "USER=USER@IA"},
    {"general-delivery", 0, 0, G_OPTION_ARG_FILENAME, &flags.general,
     "Who takes GENDEL for unknown users", "USER"},
    {"first-transaction", 0, 0, G_OPTION_ARG_STRING, &flags.transaction,
     "The number of its first reply", "N"},
    {"timeout", 0, 0, G_OPTION_ARG_STRING, &flags.timeout,
     "Seconds that a peer may be silent (120)", "N"},
    {"give-up", 0, 0, G_OPTION_ARG_STRING, &flags.give_up, "Seconds that a bag may wait (5 days)",
     "N"},
    {"keep-seen", 0, 0, G_OPTION_ARG_STRING, &flags.keep_seen,
     "Seconds that a repeat is known (30 days)", "N"},
    {0},
};

static const cli_syntax syntax = {
    .operands = "--listen HOST:PORT --mpm IA --spool DIR",
    .summary = "Runs an MPM (RFC 759) that delivers, relays and forwards, until interrupted.",
    .examples = "Examples:\n"
                "  impgen serve --listen 127.0.0.1:4545 --mpm 10,3,0,52 --users Cohen --spool c\n"
                "  impgen serve --listen 127.0.0.1:4546 --mpm 10,2,0,52 --spool b \\\n"
                "      --route 10,3,0,52=127.0.0.1:4545",
    .options = options,
    .has_limits = true,
};

static void require_ia(const char *option, const char *text)
{
    uint8_t octets[IA_OCTETS];

    if (!imp_parse_ia(octets_of_string(text), octets))
        cli_misuse("%s needs an internet address such as 10,3,0,52,0,45, not '%s'", option, text);
}

/* Any text can be a host's name, so a slip in an MPM's identifier would go unnoticed. */
static void check_destination(const char *destination)
{
    uint8_t octets[IA_OCTETS];

    if (destination[strspn(destination, "0123456789,. ")] == '\0' &&
        strpbrk(destination, ",.") != NULL && !imp_parse_ia(octets_of_string(destination), octets))
        cli_say("--route: '%s' is taken as a name; an MPM's identifier is written as 10,3,0,52",
                destination);
}

static mpm_routes read_routes(GHashTable *hops)
{
    mpm_routes table = mpm_routes_new();

    for (char **entry = flags.routes; entry != NULL && *entry != NULL; entry++) {
        char *hop = split_flag("--route", *entry, '=', "TO=HOST:PORT");

        g_hash_table_insert(hops, hop, endpoint_resolve("--route", hop));
        check_destination(*entry);
        mpm_routes_set(&table, *entry, hop);
    }
    return table;
}

static GArray *read_moved(void)
{
    GArray *table = g_array_new(FALSE, FALSE, sizeof(moved_mailbox));

    for (char **entry = flags.moved; entry != NULL && *entry != NULL; entry++) {
        char *user = split_flag("--moved", *entry, '=', "USER=USER@IA");
        moved_mailbox moved = {*entry, user, split_flag("--moved", user, '@', "USER=USER@IA")};

        require_ia("--moved", moved.new_mpm);
        g_array_append_val(table, moved);
    }
    return table;
}

static gint64 seconds_or(uint64_t usual, const char *option, const char *text)
{
    return (gint64)cli_number_or(usual, option, text, 1, INT32_MAX);
}

int serve_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 1 || flags.listen == NULL || flags.mpm == NULL || flags.spool == NULL)
        cli_misuse("give --listen, --mpm and --spool, and no file");
    require_ia("--mpm", flags.mpm);

    char **users = user_names("--users", flags.users);

    if (flags.general != NULL && !g_strv_contains((const char *const *)users, flags.general))
        cli_misuse("--general-delivery takes one of --users, not '%s'", flags.general);

    GHashTable *hops = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_object_unref);
    mpm_routes table = read_routes(hops);
    GArray *moved = read_moved();
    /* By the clock, so that a restart does not use the same numbers again. */
    uint64_t transaction = (uint64_t)g_get_real_time() / 1000 % INT32_MAX;
    server_settings settings = {
        .agent = {NULL, flags.mpm, flags.host, flags.net, (const char *const *)users, flags.general,
                  moved, &table,
                  (int32_t)cli_number_or(transaction, "--first-transaction", flags.transaction, 0,
                                         INT32_MAX)},
        .limits = elem_decoder_new(NULL, NULL),
        .spool = flags.spool,
        .listen = endpoint_resolve("--listen", flags.listen),
        .hops = hops,
        .patience = seconds_or(USUAL_PATIENCE, "--timeout", flags.timeout),
        .lifetime = seconds_or(USUAL_LIFETIME, "--give-up", flags.give_up),
        .mark_seconds = seconds_or(SPOOL_MARK_SECONDS, "--keep-seen", flags.keep_seen),
    };

    cli_apply_limits(settings.limits);
    server_run(&settings);
    elem_decoder_free(settings.limits);
    g_object_unref(settings.listen);
    g_array_unref(moved);
    mpm_routes_clear(&table);
    g_hash_table_destroy(hops);
    g_strfreev(users);
    return EXIT_DONE;
}
