#include "impgen/multicast.h"

#include "lib/cli/cli.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

static struct {
    char *ttl, *interface;
} flags;

const GOptionEntry multicast_options[] = {
    {"ttl", 0, 0, G_OPTION_ARG_STRING, &flags.ttl, "The IP TTL of its PDUs (1 to a group)", "N"},
    {"interface", 0, 0, G_OPTION_ARG_STRING, &flags.interface,
     "For multicast: its name or IPv4 address", "NAME"},
    {0},
};

/* All zero, which leaves the choice to the routing table, if the flag was not given. */
static struct ip_mreqn chosen_interface(void)
{
    struct ip_mreqn chosen = {0};
    struct ifaddrs *all;
    struct in_addr wanted = {0};

    if (flags.interface == NULL)
        return chosen;
    if (getifaddrs(&all) != 0)
        cli_fail("--interface: %s", g_strerror(errno));

    bool is_address = inet_pton(AF_INET, flags.interface, &wanted) == 1;

    chosen.imr_ifindex = (int)if_nametoindex(flags.interface);
    for (const struct ifaddrs *one = all; one != NULL; one = one->ifa_next) {
        if (one->ifa_addr == NULL || one->ifa_addr->sa_family != AF_INET)
            continue;

        struct in_addr own = ((const struct sockaddr_in *)(const void *)one->ifa_addr)->sin_addr;

        if (is_address ? own.s_addr == wanted.s_addr
                       : strcmp(one->ifa_name, flags.interface) == 0) {
            chosen = (struct ip_mreqn){.imr_address = own,
                                       .imr_ifindex = (int)if_nametoindex(one->ifa_name)};
            break;
        }
    }
    freeifaddrs(all);
    if (chosen.imr_ifindex == 0)
        cli_fail("--interface: no interface has the name or address '%s'", flags.interface);
    return chosen;
}

static void set_option(GSocket *socket, int name, const void *value, socklen_t size,
                       const char *purpose)
{
    int level = g_socket_get_family(socket) == G_SOCKET_FAMILY_IPV4 ? IPPROTO_IP : IPPROTO_IPV6;

    if (setsockopt(g_socket_get_fd(socket), level, name, value, size) != 0)
        cli_fail("cannot %s: %s%s", purpose, g_strerror(errno),
                 flags.interface == NULL ? "; --interface names where" : "");
}

GSocket *multicast_socket(GSocketAddress *address)
{
    guint ttl = (guint)cli_number_or(0, "--ttl", flags.ttl, 1, UINT8_MAX);
    struct ip_mreqn chosen = chosen_interface();
    GSocket *socket = endpoint_socket(address, G_SOCKET_TYPE_DATAGRAM);

    if (ttl > 0) {
        g_socket_set_ttl(socket, ttl);
        g_socket_set_multicast_ttl(socket, ttl);
    }
    if (chosen.imr_ifindex == 0)
        return socket;
    if (g_socket_get_family(socket) == G_SOCKET_FAMILY_IPV4)
        set_option(socket, IP_MULTICAST_IF, &chosen, sizeof chosen, "use the interface");
    else
        set_option(socket, IPV6_MULTICAST_IF, &chosen.imr_ifindex, sizeof chosen.imr_ifindex,
                   "use the interface");
    return socket;
}

GSocket *multicast_bind(GSocketAddress *address)
{
    bool is_group = g_inet_address_get_is_multicast(
        g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(address)));
    GSocket *socket = multicast_socket(address);
    GError *error = NULL;

    if (!g_socket_bind(socket, address, is_group, &error))
        cli_fail("%s", error->message);
    if (!is_group)
        return socket;

    struct group_req request = {.gr_interface = (uint32_t)chosen_interface().imr_ifindex};

    g_socket_address_to_native(address, &request.gr_group, sizeof request.gr_group, NULL);
    set_option(socket, MCAST_JOIN_GROUP, &request, sizeof request, "join the group");
    return socket;
}
