#include "impgen/serve/acceptor.h"

#include "lib/cli/cli.h"

#include <errno.h>
#include <sys/socket.h>

enum {
    MOST_AT_ONCE = 64,
    /* With no room for a caller, a connection that has been silent for so long makes way. */
    CROWDED_PATIENCE = G_USEC_PER_SEC
};

static void pause_accepting(acceptor *self)
{
    if (self->watch != NULL)
        g_source_destroy(self->watch);
    g_clear_pointer(&self->watch, g_source_unref);
}

static void on_closed(session *caller, const char *trouble)
{
    acceptor *self = caller->data;

    if (trouble != NULL)
        log_say(&self->mpm->log, "%s: the connection is reset: %s", caller->name, trouble);
    self->connections--;
    acceptor_resume(self);
}

static bool make_room(const acceptor *self)
{
    for (const GList *link = self->mpm->peers.state.entries.head; link != NULL; link = link->next) {
        peer *idle = link->data;

        if (!idle->is_ours && peer_silence(idle) > CROWDED_PATIENCE) {
            peer_close(idle, "it is silent, and others wait for a file descriptor");
            return true;
        }
    }
    return false;
}

static void begin_session(acceptor *self, GSocket *socket)
{
    static const session_owner owner = {.closed = on_closed};
    GSocketAddress *address = g_socket_get_remote_address(socket, NULL);
    char *name = address != NULL ? endpoint_name(address) : g_strdup("a caller");

    self->connections++;
    session_new(self->mpm, &owner, self, name, socket, false);
    g_free(name);
    g_clear_object(&address);
}

/* Callers that find no room wait in the kernel's backlog. */
static gboolean on_caller(GSocket *listener, GIOCondition condition, gpointer context)
{
    acceptor *self = context;
    GError *error = NULL;

    (void)condition;
    if (self->connections >= self->most_connections && !make_room(self))
        pause_accepting(self);
    for (int i = 0; i < MOST_AT_ONCE && self->connections < self->most_connections; i++) {
        GSocket *socket = g_socket_accept(listener, NULL, &error);

        if (socket == NULL)
            break;
        self->is_failing = false;
        begin_session(self, socket);
    }
    if (error != NULL && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK)) {
        if (!self->is_failing)
            log_say(&self->mpm->log, "%s", error->message);
        self->is_failing = true;
        pause_accepting(self);
    }
    g_clear_error(&error);
    return G_SOURCE_CONTINUE;
}

void acceptor_resume(acceptor *self)
{
    if (self->watch != NULL || self->listener == NULL)
        return;
    self->watch = g_socket_create_source(self->listener, G_IO_IN, NULL);
    g_source_set_callback(self->watch, G_SOURCE_FUNC(on_caller), self, NULL);
    g_source_attach(self->watch, NULL);
}

void acceptor_open(acceptor *self, live_mpm *mpm, GSocketAddress *address, size_t most_connections)
{
    GError *error = NULL;

    *self = (acceptor){.mpm = mpm,
                       .listener = endpoint_bind(address, G_SOCKET_TYPE_STREAM),
                       .most_connections = most_connections};
    /* Connections inherit this, so there is no moment at which one would close in order. */
    if (!socket_set_abortive(self->listener, true))
        cli_fail("cannot set SO_LINGER: %s", g_strerror(errno));
    g_socket_set_listen_backlog(self->listener, SOMAXCONN);
    g_socket_set_blocking(self->listener, FALSE);

    GSocketAddress *bound = g_socket_listen(self->listener, &error)
                                ? g_socket_get_local_address(self->listener, &error)
                                : NULL;

    if (bound == NULL)
        cli_fail("%s", error->message);

    char *name = endpoint_name(bound);

    log_say(&mpm->log, "listening on %s", name);
    acceptor_resume(self);
    g_free(name);
    g_object_unref(bound);
}

void acceptor_close(acceptor *self)
{
    pause_accepting(self);
    g_clear_object(&self->listener);
}
