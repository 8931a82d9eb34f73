#include "lib/cli/endpoint.h"

#include "lib/cli/cli.h"

GSocketAddress *endpoint_resolve(const char *option, const char *text)
{
    const char *colon = strrchr(text, ':');
    guint64 port;

    if (colon == NULL || colon == text ||
        !g_ascii_string_to_unsigned(colon + 1, 10, 0, UINT16_MAX, &port, NULL))
        cli_misuse("%s takes HOST:PORT, not '%s'", option, text);

    size_t brackets = text[0] == '[' && colon[-1] == ']';
    char *host = g_strndup(text + brackets, (size_t)(colon - text) - 2 * brackets);
    GSocketAddress *address = g_inet_socket_address_new_from_string(host, (guint)port);

    if (address == NULL) {
        GError *error = NULL;
        GResolver *resolver = g_resolver_get_default();
        GList *found = g_resolver_lookup_by_name(resolver, host, NULL, &error);

        if (found == NULL)
            cli_fail("%s: %s", option, error->message);
        address = g_inet_socket_address_new(found->data, (guint16)port);
        g_resolver_free_addresses(found);
        g_object_unref(resolver);
    }
    g_free(host);
    return address;
}

GSocket *endpoint_socket(GSocketAddress *address, GSocketType type)
{
    GError *error = NULL;
    GSocket *made =
        g_socket_new(g_socket_address_get_family(address), type, G_SOCKET_PROTOCOL_DEFAULT, &error);

    if (made == NULL)
        cli_fail("%s", error->message);
    return made;
}

GSocket *endpoint_bind(GSocketAddress *address, GSocketType type)
{
    GSocket *bound = endpoint_socket(address, type);
    GError *error = NULL;

    if (!g_socket_bind(bound, address, type == G_SOCKET_TYPE_STREAM, &error))
        cli_fail("%s", error->message);
    return bound;
}

char *endpoint_name(GSocketAddress *address)
{
    return g_socket_connectable_to_string(G_SOCKET_CONNECTABLE(address));
}

uint32_t endpoint_ipv4(GSocketAddress *address)
{
    GInetAddress *host = g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(address));

    return g_inet_address_get_family(host) == G_SOCKET_FAMILY_IPV4
               ? get_u32(g_inet_address_to_bytes(host))
               : 0;
}

static bool would_block(GError **error)
{
    if (!g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK))
        return false;
    g_clear_error(error);
    return true;
}

static bool connect_within(GSocket *socket, GSocketAddress *address, gint64 patience,
                           GError **error)
{
    g_socket_set_blocking(socket, FALSE);
    if (g_socket_connect(socket, address, NULL, error))
        return true;
    if (!g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_PENDING))
        return false;
    g_clear_error(error);
    return g_socket_condition_timed_wait(socket, G_IO_OUT, patience, NULL, error) &&
           g_socket_check_connect_result(socket, error);
}

/* It reads while it writes, since the other side may not take more until its replies are taken. */
static exchange_end converse(GSocket *socket, elem_octets data, gint64 patience,
                             exchange_reader *take, void *context, GError **error)
{
    char piece[1 << 16];

    for (bool shut = false;;) {
        if (data.size == 0 && !shut)
            shut = g_socket_shutdown(socket, FALSE, TRUE, NULL);
        if (!g_socket_condition_timed_wait(socket, data.size > 0 ? G_IO_IN | G_IO_OUT : G_IO_IN,
                                           patience, NULL, NULL))
            return EXCHANGE_TIMED_OUT;

        gssize got = g_socket_receive(socket, piece, sizeof piece, NULL, error);

        if (got == 0 && data.size == 0)
            return EXCHANGE_CLOSED;
        if (got < 0 && !would_block(error))
            return EXCHANGE_BROKEN;
        if (got > 0 && take(octets_of(piece, (size_t)got), context) && data.size == 0)
            return EXCHANGE_SATISFIED;
        /* With nothing more to read, only room to write is worth waking for. */
        if (got == 0 && !g_socket_condition_timed_wait(socket, G_IO_OUT, patience, NULL, NULL))
            return EXCHANGE_TIMED_OUT;

        gssize sent = data.size > 0
                          ? g_socket_send(socket, (const char *)data.data, data.size, NULL, error)
                          : 0;

        if (sent < 0 && !would_block(error))
            return EXCHANGE_BROKEN;
        data = octets_from(data, (size_t)MAX(sent, 0));
    }
}

exchange_end endpoint_exchange(GSocketAddress *address, elem_octets data, gint64 patience,
                               exchange_reader *take, void *context, GError **error)
{
    GSocket *socket = endpoint_socket(address, G_SOCKET_TYPE_STREAM);
    exchange_end end = connect_within(socket, address, patience, error)
                           ? converse(socket, data, patience, take, context, error)
                           : EXCHANGE_UNCONNECTED;

    g_object_unref(socket);
    return end;
}
