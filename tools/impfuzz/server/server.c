#include "impfuzz/server/server.h"

#include "impfuzz/cause.h"
#include "lib/cli/cli.h"

enum {
    POLLING_MICROSECONDS = 5000,
    /* To see only whether a port is open. */
    GLANCE_MICROSECONDS = 20000,
    /* For a process to end, after it has closed its port or begun a report. */
    DYING_MICROSECONDS = 500000,
    LEAST_START_MICROSECONDS = 20 * G_USEC_PER_SEC,
    ASKS_AT_START = 3,
    /* Of output that has been searched, since a report may have begun in it. */
    KEPT_OUTPUT = 1 << 16
};

server server_new(const subject *program)
{
    return (server){.program = program, .link = remote_new((gint64)program->timeout)};
}

void server_clear(server *self)
{
    child_clear(&self->process);
    remote_clear(&self->link);
}

void server_adapt_all(const server *self, GPtrArray *inputs)
{
    guint before = inputs->len;

    for (guint i = before; i > 0; i--) {
        if (!remote_adapt(inputs->pdata[i - 1], &self->link))
            g_ptr_array_remove_index(inputs, i - 1);
    }
    if (inputs->len == 0)
        cli_fail(NOTHING_TO_SEND);
    if (inputs->len < before)
        cli_say("%u inputs of other kinds are left out", before - inputs->len);
}

static bool has_ended(server *self)
{
    return subject_has_command(self->program) && child_has_ended(&self->process, self->program);
}

/* The first response other than a refusal, unless the server ends or never listens. */
static response await_listening(server *self)
{
    gint64 patience = self->link.patience;
    gint64 deadline =
        g_get_monotonic_time() + MAX(LEAST_START_MICROSECONDS, LONG_RUN_FACTOR * patience);
    response got;

    if (self->usual == RESPONSE_SILENCE)
        patience = GLANCE_MICROSECONDS;
    while ((got = remote_ask(&self->link, patience)) == RESPONSE_REFUSAL &&
           subject_has_command(self->program) && !has_ended(self) && !cli_interrupted() &&
           g_get_monotonic_time() < deadline)
        g_usleep(POLLING_MICROSECONDS);
    return got;
}

/* Silence over UDP may only mean that no ICMP comes back. */
static bool port_is_taken(server *self)
{
    response got = remote_ask(&self->link, GLANCE_MICROSECONDS * 10L);

    self->link.keeps_open = false;
    return got > (self->link.datagrams != NULL ? RESPONSE_SILENCE : RESPONSE_REFUSAL);
}

const char *server_start(server *self)
{
    bool is_ours = subject_has_command(self->program);

    if (is_ours && !self->has_started && port_is_taken(self))
        return "another program listens there already";
    if (is_ours)
        child_start_server(&self->process, self->program);

    response wanted = self->has_started ? self->usual : RESPONSE_CLOSE;
    response got = await_listening(self);

    for (int asks = 1; got != RESPONSE_REFUSAL && got < wanted && asks < ASKS_AT_START; asks++)
        got = remote_ask(&self->link, self->link.patience);
    self->has_started = true;
    if (has_ended(self))
        return "the server ended before it was sent an input; it must stay in the foreground";
    if (got == RESPONSE_REFUSAL)
        return self->link.datagrams != NULL
                   ? "the port refuses datagrams, before anything was sent to it"
                   : "the port takes no connections, before anything was sent to it";
    if (got < self->usual)
        return "after a restart, the server does not answer";
    self->usual = got;

    char *cause = is_ours ? cause_of(self->program, &self->process, NO_OCTETS) : NULL;
    bool fails = cause != NULL;

    g_free(cause);
    return fails ? "the server's output shows a failure before it was sent an input" : NULL;
}

const char *server_blindness(const server *self)
{
    if (self->link.is_foreign)
        return "the answer to a valid request is no bag, so this may not be an MPM; try --request "
               "or --force";
    /* A P_MUL receiver may rightly be silent: under EMCON, or if it is another node. */
    if (self->usual > RESPONSE_SILENCE || self->link.datagrams != NULL)
        return NULL;
    return "the server neither answers a valid request nor closes the connection, so a hang "
           "would go unseen; try --request or --force";
}

/* It asks twice, since a datagram may be lost and a machine may be busy. */
static response check(server *self)
{
    gint64 patience = self->usual > RESPONSE_SILENCE ? self->link.patience : GLANCE_MICROSECONDS;
    response got = remote_ask(&self->link, patience);

    if (got < self->usual && got != RESPONSE_REFUSAL && !self->link.stalled && !has_ended(self)) {
        got = remote_ask(&self->link, patience);
        self->late_answers += got >= self->usual;
    }
    self->usual = MAX(self->usual, got);
    return got;
}

static void await_end(server *self, gint64 patience)
{
    gint64 deadline = g_get_monotonic_time() + patience;

    while (!has_ended(self) && g_get_monotonic_time() < deadline && !cli_interrupted())
        g_usleep(POLLING_MICROSECONDS);
}

/* What the process shows, which says more than its port does. */
static char *process_cause(server *self, response got)
{
    child *process = &self->process;
    GString *output = process->errors.text;

    if (got < self->usual)
        await_end(self, got == RESPONSE_REFUSAL ? MAX(DYING_MICROSECONDS, self->link.patience)
                                                : POLLING_MICROSECONDS);

    bool ended = has_ended(self);
    char *cause = cause_of(self->program, process, NO_OCTETS);

    if (cause != NULL && !ended) {
        /* The report may not have been whole. */
        g_free(cause);
        await_end(self, GLANCE_MICROSECONDS * 5L);
        cause = cause_of(self->program, process, NO_OCTETS);
    } else if (cause == NULL && ended) {
        cause = g_strdup_printf("the server ended with %s", ending_of(process).text);
    } else if (cause == NULL && output->len > KEPT_OUTPUT) {
        g_string_erase(output, 0, (gssize)(output->len - KEPT_OUTPUT));
    }
    return cause;
}

char *server_try(server *self, elem_octets data)
{
    self->took_input = remote_send(&self->link, data);

    response got = check(self);
    char *cause = subject_has_command(self->program) ? process_cause(self, got) : NULL;

    if (cause == NULL && got == RESPONSE_REFUSAL)
        cause = g_strdup(self->link.datagrams != NULL ? "the port refuses datagrams"
                                                      : "the port takes no connections");
    else if (cause == NULL && got < self->usual)
        cause = g_strdup("hang: a valid request is no longer answered");
    /* With a thread for each connection, the others go on. */
    else if (cause == NULL && self->link.stalled && self->link.unanswered &&
             self->usual > RESPONSE_SILENCE)
        cause = g_strdup("hang: an input gets no reply, and its connection stays open");
    if (cli_interrupted())
        g_clear_pointer(&cause, g_free);
    return cause;
}

char *server_try_all(server *self, const GPtrArray *inputs, guint *tried)
{
    char *cause = NULL;

    for (*tried = 0; cause == NULL && *tried < inputs->len && !cli_interrupted(); ++*tried)
        cause = server_try(self, octets_of_buffer(inputs->pdata[*tried]));
    return cause;
}

GString *server_transcript(server *self)
{
    has_ended(self);
    return child_transcript(&self->process);
}

static void repeat_options(GPtrArray *words, const GOptionEntry *table)
{
    for (const GOptionEntry *option = table; option->long_name != NULL; option++) {
        char *single[] = {NULL, NULL};
        char **values = single;

        if (option->arg == G_OPTION_ARG_STRING || option->arg == G_OPTION_ARG_FILENAME)
            single[0] = *(char **)option->arg_data;
        else
            values = *(char ***)option->arg_data;
        for (; values != NULL && *values != NULL; values++)
            g_ptr_array_add(words, g_strdup_printf("--%s=%s", option->long_name, *values));
    }
}

char **server_replay_command(const subject *program, bool forced)
{
    GPtrArray *words = g_ptr_array_new();

    g_ptr_array_add(words, g_strdup("impfuzz"));
    g_ptr_array_add(words, g_strdup("replay"));
    repeat_options(words, remote_options);
    repeat_options(words, subject_options);
    if (forced)
        g_ptr_array_add(words, g_strdup("--force"));
    g_ptr_array_add(words, g_strdup("@@"));
    if (subject_has_command(program))
        g_ptr_array_add(words, g_strdup("--"));
    for (char **word = program->command; *word != NULL; word++)
        g_ptr_array_add(words, g_strdup(*word));
    g_ptr_array_add(words, NULL);
    return (char **)g_ptr_array_free(words, FALSE);
}
