#include "stock_pmul.h"

#include "calling.h"

#include <epan/prefs-int.h>

static dissector_handle_t stock;
static dissector_handle_t mule;
/* It bears the stock protocol's name, so that Decode As shows and saves what the user chose. */
static dissector_handle_t stand_in;

static int dissect_for_stock(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    int used = call_dissector_only(mule, tvb, pinfo, tree, data);

    return used != 0 ? used : call_dissector_only(stock, tvb, pinfo, tree, data);
}

typedef struct port_search {
    dissector_handle_t handle;
    GArray *ports;
} port_search;

static void note_port(const char *table _U_, ftenum_t type _U_, gpointer key, gpointer entry,
                      gpointer context)
{
    const port_search *search = context;
    guint port = GPOINTER_TO_UINT(key);

    if (dtbl_entry_get_handle(entry) == search->handle)
        g_array_append_val(search->ports, port);
}

static void move_ports(dissector_handle_t from, dissector_handle_t to)
{
    if (stock == NULL)
        return;

    port_search search = {from, g_array_new(FALSE, FALSE, sizeof(guint))};

    dissector_table_foreach("udp.port", note_port, &search);
    for (guint i = 0; i < search.ports->len; i++)
        dissector_change_uint("udp.port", g_array_index(search.ports, guint, i), to);
    g_array_unref(search.ports);
}

static void take_ports(void)
{
    move_ports(stock, stand_in);
}

static void return_ports(void)
{
    move_ports(stand_in, stock);
}

void stock_pmul_register(void)
{
    register_init_routine(take_ports);
    register_cleanup_routine(return_ports);
}

void stock_pmul_handoff(dissector_handle_t ours)
{
    mule = ours;
    stock = find_dissector_add_dependency("p_mul", dissector_handle_get_protocol_index(ours));
    if (stock == NULL)
        return;
    stand_in =
        create_dissector_handle(dissect_for_stock, dissector_handle_get_protocol_index(stock));

    /* By default it numbers the messages from 0. impdump, and the mule fields, have the IDs as
     * sent. */
    pref_t *relative = prefs_find_preference(prefs_find_module("p_mul"), "relative_msgid");

    if (relative != NULL) {
        prefs_set_bool_value(relative, FALSE, pref_default);
        prefs_set_bool_value(relative, FALSE, pref_current);
    }
}

bool stock_pmul_is_our_port(uint32_t port)
{
    dissector_handle_t handle = dissector_get_uint_handle(find_dissector_table("udp.port"), port);

    return handle != NULL && (handle == mule || handle == stand_in);
}

/* Walks a node and all below it. */
static void note_fields(proto_node *top, hash_set *drawn)
{
    for (proto_node *node = top; node != NULL;) {
        if (PNODE_FINFO(node) != NULL)
            hash_set_add(drawn, (uint64_t)PNODE_FINFO(node)->hfinfo->id);
        if (node->first_child != NULL) {
            node = node->first_child;
            continue;
        }
        while (node != top && node->next == NULL)
            node = node->parent;
        node = node != top ? node->next : NULL;
    }
}

proto_tree *stock_pmul_draw(tvbuff_t *tvb, packet_info *pinfo, proto_tree *root, hash_set *drawn)
{
    proto_node *before = root != NULL ? root->last_child : NULL;
    proto_tree *own = NULL;

    /* It would call the checksum of a PDU bad that the snap length has cut. */
    if (!is_usable(stock) || tvb_captured_length(tvb) < tvb_reported_length(tvb))
        return NULL;
    call_quietly(stock, tvb, pinfo, root);
    if (root == NULL)
        return NULL;
    for (proto_node *node = before != NULL ? before->next : root->first_child; node != NULL;
         node = node->next) {
        const field_info *item = PNODE_FINFO(node);

        note_fields(node, drawn);
        if (own == NULL && item != NULL &&
            item->hfinfo->id == dissector_handle_get_protocol_index(stock))
            own = proto_item_get_subtree(node);
    }
    return own != NULL ? own : root;
}
