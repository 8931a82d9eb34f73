#include "codec/ber_tree.h"

/* The nodes stand in the order of their octets. */
struct ber_node {
    size_t offset;
    size_t end;
    uint32_t descendants;
    uint8_t header_size;
    uint8_t tag;
    bool constructed;
    bool is_last; /* among its parent's members */
};

typedef struct open_value {
    ber_header header;
    guint node;
    guint latest_member; /* 0 for none */
} open_value;

static ber_node *node_at(const ber_tree *tree, guint index)
{
    return &g_array_index(tree->nodes, ber_node, index);
}

static void add_node(ber_tree *tree, open_value *parent, const ber_header *header)
{
    ber_node node = {.offset = header->offset,
                     .end = (size_t)MIN(header->content + header->length, tree->data.size),
                     .header_size = (uint8_t)(header->content - header->offset),
                     .tag = header->identifier,
                     .constructed = header->constructed,
                     .is_last = true};

    if (parent != NULL && parent->latest_member != 0)
        node_at(tree, parent->latest_member)->is_last = false;
    if (parent != NULL)
        parent->latest_member = tree->nodes->len;
    g_array_append_val(tree->nodes, node);
}

static void close_value(ber_tree *tree, const open_value *value)
{
    node_at(tree, value->node)->end = tree->end;
    node_at(tree, value->node)->descendants = tree->nodes->len - value->node - 1;
}

/* Reads one header or one end. False at a fault or a limit. */
static bool step(ber_tree *tree, GArray *open, uint64_t max_depth, uint64_t max_size)
{
    open_value *parent = open->len > 0 ? &g_array_index(open, open_value, open->len - 1) : NULL;
    open_value value = {.node = tree->nodes->len};
    size_t position = tree->end;
    ber_status status =
        ber_next(tree->data, parent != NULL ? &parent->header : NULL, &position, &value.header);

    if (parent != NULL && status == BER_END) {
        tree->end = position;
        close_value(tree, parent);
        g_array_set_size(open, open->len - 1);
        return true;
    }
    if (status == BER_MALFORMED)
        tree->fault = "a BER value that fits in what holds it";
    else if (status == BER_SHORT ||
             (!value.header.constructed && value.header.bound > tree->data.size))
        tree->fault = "a BER value that ends before the data does";
    tree->too_deep = value.header.constructed && open->len >= max_depth;
    tree->too_large = (uint64_t)tree->nodes->len * sizeof(ber_node) > max_size;
    /* What there is of an OCTET STRING may be much. */
    if (tree->fault != NULL && status == BER_OK && value.header.identifier == BER_OCTET_STRING)
        add_node(tree, parent, &value.header);
    if (tree->fault != NULL || tree->too_deep || tree->too_large)
        return false;
    add_node(tree, parent, &value.header);
    if (value.header.constructed)
        g_array_append_val(open, value);
    tree->end = value.header.constructed ? position : (size_t)value.header.bound;
    return true;
}

ber_value ber_tree_read(ber_tree *tree, elem_octets data, uint64_t max_depth, uint64_t max_size)
{
    GArray *open = g_array_new(FALSE, FALSE, sizeof(open_value));

    *tree = (ber_tree){.data = data, .nodes = g_array_new(FALSE, FALSE, sizeof(ber_node))};
    while (step(tree, open, max_depth, max_size) && open->len > 0)
        continue;
    for (guint i = 0; open->data != NULL && i < open->len; i++)
        close_value(tree, &g_array_index(open, open_value, i));
    g_array_unref(open);
    return (ber_value){tree, tree->nodes->len > 0 ? node_at(tree, 0) : NULL};
}

void ber_tree_clear(ber_tree *tree)
{
    g_clear_pointer(&tree->nodes, g_array_unref);
}

int ber_tag(ber_value value)
{
    return ber_present(value) ? value.node->tag : -1;
}

span ber_span(ber_value value)
{
    return ber_present(value) ? span_between(value.node->offset, value.node->end) : NOWHERE;
}

ber_value ber_first(ber_value parent)
{
    parent.node = ber_present(parent) && parent.node->descendants > 0 ? parent.node + 1 : NULL;
    return parent;
}

ber_value ber_after(ber_value member)
{
    member.node = ber_present(member) && !member.node->is_last
                      ? member.node + member.node->descendants + 1
                      : NULL;
    return member;
}

ber_value ber_member(ber_value parent, int tag)
{
    ber_value member = ber_first(parent);

    while (ber_present(member) && ber_tag(member) != tag)
        member = ber_after(member);
    return member;
}

elem_octets ber_content(ber_value value)
{
    if (!ber_present(value) || value.node->constructed)
        return NO_OCTETS;
    return octets_at(value.tree->data,
                     span_between(value.node->offset + value.node->header_size, value.node->end));
}

GString *ber_append_string(GString *out, ber_value value)
{
    for (uint32_t i = 0; ber_present(value) && i <= value.node->descendants; i++)
        append_octets(out, ber_content((ber_value){value.tree, value.node + i}));
    return out;
}

int64_t ber_number(ber_value value, int64_t otherwise)
{
    int64_t number;

    return ber_integer(ber_content(value), &number) ? number : otherwise;
}

bool ber_bit(ber_value value, unsigned bit)
{
    elem_octets content = ber_content(ber_present(ber_first(value)) ? ber_first(value) : value);

    /* The first octet counts the unused bits of the last. */
    return content.size > 1 && bit + (size_t)content.data[0] < 8 * (content.size - 1) &&
           (content.data[1 + bit / 8] & 0x80 >> bit % 8) != 0;
}

GArray *ber_reversed(ber_value list)
{
    GArray *members = g_array_new(FALSE, FALSE, sizeof(ber_value));
    guint count = 0;

    BER_EACH (member, list)
        count++;
    g_array_set_size(members, count);
    BER_EACH (member, list)
        g_array_index(members, ber_value, --count) = member;
    return members;
}
