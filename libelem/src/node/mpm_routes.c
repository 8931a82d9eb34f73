#include "node/mpm_routes.h"

#define HOST_PREFIX "host:"
#define NET_PREFIX "net:"

mpm_routes mpm_routes_new(void)
{
    return (mpm_routes){routes_new(), routes_new(), routes_new(), routes_new()};
}

void mpm_routes_clear(const mpm_routes *tables)
{
    routes_free(tables->mpms);
    routes_free(tables->hosts);
    routes_free(tables->nets);
    routes_free(tables->names);
}

static char *name_of_ia(const uint8_t *octets)
{
    return g_strdup_printf("%u,%u,%u,%u,%u,%u", octets[0], octets[1], octets[2], octets[3],
                           octets[4], octets[5]);
}

char *mpm_canonical_name(const char *address)
{
    uint8_t octets[IA_OCTETS];

    return imp_parse_ia(octets_of_string(address), octets) ? name_of_ia(octets) : g_strdup(address);
}

void mpm_routes_set(const mpm_routes *tables, const char *destination, const char *hop)
{
    elem_octets text = octets_of_string(destination);
    uint8_t octets[IA_OCTETS];

    if (octets_begin(text, HOST_PREFIX)) {
        routes_set(tables->hosts, destination + strlen(HOST_PREFIX), hop);
    } else if (octets_begin(text, NET_PREFIX)) {
        routes_set(tables->nets, destination + strlen(NET_PREFIX), hop);
    } else if (imp_parse_ia(text, octets) || octets_are(text, DEFAULT_ROUTE)) {
        char *name = mpm_canonical_name(destination);

        routes_set(tables->mpms, name, hop);
        g_free(name);
    } else {
        routes_set(tables->names, destination, hop);
    }
}

const char *mpm_routes_to_mpm(const mpm_routes *tables, const imp_mpm_id *mpm)
{
    if (!mpm->well_formed)
        return NULL;
    /* An X.121 address is only digits, which mpm_routes_set cannot tell from a name. */
    if (mpm->form != MPM_IA)
        return routes_find(tables->names, value_text(&mpm->address));

    char *name = name_of_ia(mpm->octets);
    const char *hop = routes_find(tables->mpms, octets_of_string(name));

    g_free(name);
    return hop;
}

static const char *find_name(const mpm_routes *tables, const routes *own, elem_octets name)
{
    const char *hop = routes_find(own, name);

    return hop != NULL ? hop : routes_find(tables->names, name);
}

const char *mpm_routes_to_host(const mpm_routes *tables, elem_octets host)
{
    return find_name(tables, tables->hosts, host);
}

const char *mpm_routes_to_net(const mpm_routes *tables, elem_octets net)
{
    return find_name(tables, tables->nets, net);
}

const char *mpm_routes_default(const mpm_routes *tables)
{
    return routes_find(tables->mpms, octets_of_string(DEFAULT_ROUTE));
}

/* A host's name means something only within its network, so routes to hosts are not passed on. */
bool mpm_routes_learn(const mpm_routes *tables, const char *hop, const mpm_routes *update)
{
    bool changed = routes_learn(tables->mpms, hop, update->mpms);

    changed |= routes_learn(tables->nets, hop, update->nets);
    changed |= routes_learn(tables->names, hop, update->names);
    return changed;
}
