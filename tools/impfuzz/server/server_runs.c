#include "impfuzz/server/server_runs.h"

#include "imp/framer.h"
#include "impfuzz/tally.h"
#include "lib/capture/feed.h"
#include "lib/cli/cli.h"

#include <inttypes.h>

enum {
    SEQUENCE_FAVOUR = 3,
    MOST_KEPT_INPUTS = 10000,
    MOST_KEPT_OCTETS = 256 << 20,
    MOST_CONNECTIONS = 8, /* for the bags of one mutant */
    UNSUITED_RUN = 1000   /* mutants in a row with nothing to send, after which it gives up */
};

typedef struct session {
    campaign *whole;
    server target;
    GPtrArray *history; /* what it was sent since it started */
    size_t history_size;
    uint64_t left_out;
    GString *latest_lineage; /* and run, of the latest input that it took */
    uint64_t latest_run;
    uint64_t unanswered; /* connections with a mutant */
    bool is_up;
} session;

static void start_server(session *self)
{
    const char *trouble = server_start(&self->target);

    if (trouble == NULL && !self->whole->forced)
        trouble = server_blindness(&self->target);
    g_ptr_array_set_size(self->history, 0);
    self->history_size = 0;
    self->left_out = 0;
    self->is_up = trouble == NULL;
    if (trouble != NULL && !cli_interrupted()) {
        GString *output = server_transcript(&self->target);

        campaign_give_up(self->whole, trouble, output->len > 0 ? output : NULL);
        buffer_free(output);
    }
}

static void remember(session *self, elem_octets data)
{
    g_ptr_array_add(self->history, buffer_of(data));
    self->history_size += data.size;
    while (self->history->len > MOST_KEPT_INPUTS ||
           (self->history->len > 2 && self->history_size > MOST_KEPT_OCTETS)) {
        self->history_size -= ((const GString *)self->history->pdata[0])->len;
        g_ptr_array_remove_index(self->history, 0);
        self->left_out++;
    }
}

static void save_failure(session *self, const char *cause)
{
    GString *output = server_transcript(&self->target);
    /* If it was gone before this input, the one before has the blame. */
    guint back = !self->target.took_input && self->history->len > 1 ? 2 : 1;

    findings_add(&self->whole->found,
                 &(failure){cause, self->latest_run, self->latest_lineage->str,
                            octets_of_buffer(self->history->pdata[self->history->len - back]),
                            output, self->history, self->left_out});
    buffer_free(output);
}

static void tally_replies(GArray *counts, const GString *lines)
{
    char **names = g_strsplit(lines->str, "\n", 0);

    for (char **name = names; *name != NULL && **name != '\0'; name++)
        tally_add(counts, *name);
    g_strfreev(names);
}

/* False if the server failed. */
static bool send_part(session *self, elem_octets data, const mutant *whole, uint64_t run)
{
    char *cause = server_try(&self->target, data);
    bool fails = cause != NULL;

    remember(self, data);
    if (self->target.took_input || self->history->len == 1) {
        g_string_assign(self->latest_lineage, whole->lineage->str);
        self->latest_run = run;
    }
    if (run > 0)
        tally_replies(self->whole->endings, self->target.link.reply);
    self->unanswered += run > 0 && !fails && self->target.link.unanswered;
    if (fails)
        save_failure(self, cause);
    g_free(cause);
    return !fails;
}

/* The offset of the second bag, or the size if there is none. */
static size_t first_bag_size(elem_octets bags)
{
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    size_t size = bags.size;
    imp_framer framer;
    imp_unit unit;

    framer_init(&framer, decoder, true);
    framer_push(&framer, bags);
    if (framer_next(&framer, true, &unit) && unit.kind == UNIT_BAG && unit.data.size > 0 &&
        framer_next(&framer, true, &unit) && unit.kind == UNIT_BAG)
        size = unit.offset;
    framer_clear(&framer);
    elem_decoder_free(decoder);
    return size;
}

/* Every other mutant has a connection for each bag, as a repeat after a timeout would. */
static bool send_input(session *self, const mutant *made, uint64_t run)
{
    bool divides = run % 2 == 1 && self->target.link.datagrams == NULL;
    bool accepted = false;
    bool stands = true;

    remote_renumber(&self->target.link, made->data);

    elem_octets rest = octets_of_buffer(made->data);

    for (int parts = 1; stands && rest.size > 0; parts++) {
        size_t size = divides && parts < MOST_CONNECTIONS ? first_bag_size(rest) : rest.size;

        stands = send_part(self, octets_of(rest.data, size), made, run);
        accepted |= self->target.link.accepted;
        rest = octets_from(rest, size);
    }
    if (!stands && subject_has_command(&self->whole->program)) {
        start_server(self);
    } else if (!stands) {
        cli_say("it stops here; given a command after --, it would restart the server");
        self->is_up = false;
    }
    campaign_show_progress(self->whole);
    return accepted;
}

static void send_seeds(session *self)
{
    campaign *c = self->whole;
    size_t accepted = 0;

    while (self->is_up && c->seeds_done < corpus_size(c->inputs) && campaign_has_time(c, true)) {
        mutant seed = corpus_seed(c->inputs, c->seeds_done++);

        accepted += send_input(self, &seed, 0);
        mutant_clear(&seed);
    }
    if (c->seeds_done > 0)
        cli_say("dry run: it accepted %zu of %zu seeds", accepted, c->seeds_done);
}

static void send_mutants(session *self)
{
    campaign *c = self->whole;
    uint64_t number = 0;
    uint64_t in_a_row = 0;

    c->mutants_start = g_get_monotonic_time();
    while (self->is_up && c->done < c->runs && in_a_row < UNSUITED_RUN &&
           campaign_has_time(c, false)) {
        mutant made = corpus_mutant(c->inputs, ++number);

        in_a_row = remote_adapt(made.data, &self->target.link) ? 0 : in_a_row + 1;
        if (in_a_row == 0) {
            c->done++;
            c->accepted += send_input(self, &made, number);
        }
        mutant_clear(&made);
    }
    if (number > c->done)
        cli_say("%" PRIu64 " more mutants had nothing left to send", number - c->done);
}

static void say_limits(const session *self)
{
    const server *target = &self->target;

    if (target->usual == RESPONSE_ANSWER && self->unanswered > 0)
        cli_say("%" PRIu64
                " connections had no reply; the crash of a forked child would look so too",
                self->unanswered);
    if (!subject_has_command(target->program))
        cli_say("the server's output was not watched; give its command after -- for that");
    if (target->late_answers > 0)
        cli_say("the valid request had to be repeated %" PRIu64 " times", target->late_answers);
    if (target->usual == RESPONSE_CLOSE)
        cli_say("the server gives no replies, so the check was that it closes the connection");
    if (target->usual == RESPONSE_SILENCE)
        cli_say(
            "the server never answered, so a hang would have gone unseen%s",
            target->link.datagrams != NULL
                ? "; the messages are for the node 192.0.2.2, and --listen names the port for Acks"
                : "");
}

void server_runs(campaign *c)
{
    session self = {.whole = c,
                    .target = server_new(&c->program),
                    .history = g_ptr_array_new_with_free_func(buffer_free),
                    .latest_lineage = g_string_new(NULL)};
    size_t unsuited = corpus_adapt(c->inputs, remote_adapt, &self.target.link);

    corpus_favour(c->inputs, "seq-*", SEQUENCE_FAVOUR);
    if (corpus_size(c->inputs) == 0)
        campaign_give_up(c, NOTHING_TO_SEND, NULL);
    else
        start_server(&self);
    if (self.is_up) {
        if (unsuited > 0)
            cli_say("%zu seeds of other kinds are left out", unsuited);
        /* A slow start is not the seeds' time. */
        c->start = g_get_monotonic_time();
        send_seeds(&self);
        send_mutants(&self);
        say_limits(&self);
    }
    server_clear(&self.target);
    g_ptr_array_unref(self.history);
    buffer_free(self.latest_lineage);
}
