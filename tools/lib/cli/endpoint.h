/* Network addresses from the command line, which are the only ones that any command uses. */
#ifndef LIB_CLI_ENDPOINT_H
#define LIB_CLI_ENDPOINT_H

#include "base/octets.h"

#include <gio/gio.h>

/* Resolves HOST:PORT, with an IPv6 address in brackets. Exits if it cannot. */
GSocketAddress *endpoint_resolve(const char *option, const char *text);

/* A socket that can reach such an address. Exits if there can be none. */
GSocket *endpoint_socket(GSocketAddress *address, GSocketType type);

/* The same, bound to it, or else it exits. */
GSocket *endpoint_bind(GSocketAddress *address, GSocketType type);

/* HOST:PORT, for g_free. */
char *endpoint_name(GSocketAddress *address);

/* Its IPv4 address in host order, or 0. */
uint32_t endpoint_ipv4(GSocketAddress *address);

typedef enum exchange_end {
    EXCHANGE_CLOSED,
    EXCHANGE_SATISFIED,
    EXCHANGE_TIMED_OUT,
    EXCHANGE_BROKEN,
    EXCHANGE_UNCONNECTED
} exchange_end;

/* Takes what comes back. Returns whether that is all that was wanted. */
typedef bool exchange_reader(elem_octets piece, void *context);

/*
 * Sends `data` on a new TCP connection, and reads until the other side closes it or has been silent
 * for `patience` microseconds. `error` is set for the last two endings.
 */
exchange_end endpoint_exchange(GSocketAddress *address, elem_octets data, gint64 patience,
                               exchange_reader *take, void *context, GError **error);

#endif
