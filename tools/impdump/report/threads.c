#include "impdump/report/threads.h"

/* Nodes are named by their index. The first is the top, and the members follow it. */
enum {
    TOP = 0
};

typedef struct node {
    uint32_t id;
    uint32_t parent;
    uint32_t tree; /* a node of the same tree that is nearer to the one which stands for it */
    uint32_t first_child;
    uint32_t last_child;
    uint32_t next_sibling;
    bool is_listed; /* among its parent's children */
} node;

typedef struct forest {
    GArray *nodes;
    GHashTable *by_id;
    uint32_t member_count;
    thread_references *references;
    const void *context;
} forest;

static node *node_at(const forest *self, uint32_t index)
{
    return &g_array_index(self->nodes, node, index);
}

static bool is_member(const forest *self, uint32_t index)
{
    return index != TOP && index <= self->member_count;
}

/* An article that is only referred to gets a node too, which holds its replies together. */
static uint32_t index_of(forest *self, uint32_t id)
{
    uint32_t index = GPOINTER_TO_UINT(g_hash_table_lookup(self->by_id, GUINT_TO_POINTER(id)));

    if (index == TOP) {
        index = self->nodes->len;
        g_array_append_vals(self->nodes, &(node){.id = id, .tree = index}, 1);
        g_hash_table_insert(self->by_id, GUINT_TO_POINTER(id), GUINT_TO_POINTER(index));
    }
    return index;
}

static uint32_t tree_of(const forest *self, uint32_t index)
{
    while (node_at(self, index)->tree != index)
        index = node_at(self, index)->tree = node_at(self, node_at(self, index)->tree)->tree;
    return index;
}

/* A child that has no parent is the root of its tree, so a parent in that tree would make a cycle.
 */
static void adopt(const forest *self, uint32_t parent, uint32_t child)
{
    if (node_at(self, child)->parent != TOP || tree_of(self, parent) == tree_of(self, child))
        return;
    node_at(self, child)->parent = parent;
    node_at(self, tree_of(self, child))->tree = tree_of(self, parent);
}

/* Each member goes under the latest member that it names. In a cycle, the earliest is the root. */
static void link_members(forest *self)
{
    for (uint32_t child = self->member_count; child > TOP; child--) {
        size_t count;
        const uint32_t *ids = self->references(self->context, node_at(self, child)->id, &count);

        while (count > 0 && node_at(self, child)->parent == TOP) {
            gpointer found = g_hash_table_lookup(self->by_id, GUINT_TO_POINTER(ids[--count]));

            if (found != NULL)
                adopt(self, GPOINTER_TO_UINT(found), child);
        }
    }
}

/* What any article's References say of the absent ones places those, and so their replies. */
static void link_absent(forest *self)
{
    for (uint32_t member = 1; member <= self->member_count; member++) {
        size_t count;
        const uint32_t *ids = self->references(self->context, node_at(self, member)->id, &count);

        for (uint32_t child = member; count > 0;) {
            uint32_t parent = index_of(self, ids[--count]);

            if (child == member || !is_member(self, child))
                adopt(self, parent, child);
            child = parent;
        }
    }
}

static void list_children(const forest *self)
{
    for (uint32_t member = 1; member <= self->member_count; member++) {
        uint32_t index = member;

        do {
            node *child = node_at(self, index);
            node *parent = node_at(self, child->parent);

            if (parent->first_child == TOP)
                parent->first_child = index;
            else
                node_at(self, parent->last_child)->next_sibling = index;
            parent->last_child = index;
            child->is_listed = true;
            index = child->parent;
        } while (index > self->member_count && !node_at(self, index)->is_listed);
    }
}

static GArray *flatten(const forest *self)
{
    GArray *entries = g_array_sized_new(FALSE, FALSE, sizeof(thread_entry), self->member_count);
    thread_entry entry = {0};

    for (uint32_t index = node_at(self, TOP)->first_child; index != TOP;) {
        const node *current = node_at(self, index);

        entry.id = current->id;
        if (current->parent == TOP)
            entry = (thread_entry){current->id, 0, current->id, !is_member(self, index)};
        if (is_member(self, index))
            g_array_append_val(entries, entry);
        if (current->first_child != TOP) {
            entry.depth += is_member(self, index);
            index = current->first_child;
            continue;
        }
        while (index != TOP && node_at(self, index)->next_sibling == TOP) {
            index = node_at(self, index)->parent;
            entry.depth -= is_member(self, index);
        }
        index = node_at(self, index)->next_sibling;
    }
    return entries;
}

GArray *threads_order(const GArray *members, thread_references *references, const void *context)
{
    forest self = {g_array_sized_new(FALSE, TRUE, sizeof(node), members->len + 1),
                   g_hash_table_new(NULL, NULL), members->len, references, context};

    g_array_set_size(self.nodes, 1);
    for (guint i = 0; i < members->len; i++)
        index_of(&self, g_array_index(members, uint32_t, i));
    link_members(&self);
    link_absent(&self);
    g_hash_table_destroy(self.by_id);
    list_children(&self);

    GArray *entries = flatten(&self);

    g_array_unref(self.nodes);
    return entries;
}
