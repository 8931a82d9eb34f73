/*
 * Clocks need not agree, so the order comes from the lists. Each external element is a visit to a
 * domain. The internal elements of that visit follow it, and one that says the same takes its
 * place.
 */
#include "x400/trace_merge.h"

typedef struct merger {
    trace_line *outer;
    trace_line *inner;
    guint inner_count;
    GHashTable *last_visit;        /* by either hash, the last external line that has it */
    GHashTable *echoed;            /* the hashes of the internal lines */
    const trace_line **next_visit; /* for each external line, the next of its domain, or NULL */
} merger;

static const trace_line *last_visit(const merger *self, const uint64_t *hash)
{
    return g_hash_table_lookup(self->last_visit, hash);
}

/* Whether an internal line of this visit's domain belongs to a later visit. */
static bool is_later(const merger *self, const trace_line *visit, const trace_line *line,
                     bool replaced)
{
    const trace_line *again = self->next_visit[visit - self->outer];
    const trace_line *same = last_visit(self, &line->whole);

    if (again == NULL || (line->whole == visit->whole && !replaced))
        return false;
    if (same != NULL && same > visit)
        return true;
    /* Where the lists do not show it, the domain's own clock does. */
    return !g_hash_table_contains(self->echoed, &again->whole) && again->arrival > visit->arrival &&
           line->arrival >= again->arrival;
}

/* The first internal line from `index` on whose domain has a visit still to come. */
static guint skip_strays(const merger *self, const trace_line *visit, guint index)
{
    for (; index < self->inner_count; index++) {
        const trace_line *last = last_visit(self, &self->inner[index].domain);

        if (last != NULL && last >= visit)
            break;
    }
    return index;
}

static void index_lines(merger *self, guint outer_count)
{
    for (guint i = 0; i < outer_count; i++) {
        trace_line *line = &self->outer[i];
        const trace_line *before = last_visit(self, &line->domain);

        if (before != NULL)
            self->next_visit[before - self->outer] = line;
        g_hash_table_insert(self->last_visit, &line->domain, line);
        g_hash_table_insert(self->last_visit, &line->whole, line);
    }
    for (guint i = 0; i < self->inner_count; i++)
        g_hash_table_add(self->echoed, &self->inner[i].whole);
}

GPtrArray *trace_merge(const GArray *external, const GArray *internal)
{
    GPtrArray *merged = g_ptr_array_new_with_free_func(buffer_free);
    merger self = {(void *)external->data,
                   (void *)internal->data,
                   internal->len,
                   g_hash_table_new(g_int64_hash, g_int64_equal),
                   g_hash_table_new(g_int64_hash, g_int64_equal),
                   g_new0(const trace_line *, external->len)};
    guint next = 0;
    guint ahead = 0;

    index_lines(&self, external->len);
    for (guint i = 0; i < external->len; i++) {
        const trace_line *visit = &self.outer[i];
        guint end = next;
        bool replaced = false;

        while ((ahead = skip_strays(&self, visit, ahead)) < internal->len &&
               self.inner[ahead].domain == visit->domain &&
               !is_later(&self, visit, &self.inner[ahead], replaced)) {
            replaced |= self.inner[ahead].whole == visit->whole;
            end = ++ahead;
        }
        if (replaced)
            buffer_free(visit->text);
        else
            g_ptr_array_add(merged, visit->text);
        while (next < end)
            g_ptr_array_add(merged, self.inner[next++].text);
    }
    while (next < internal->len)
        g_ptr_array_add(merged, self.inner[next++].text);
    g_free(self.next_visit);
    g_hash_table_destroy(self.echoed);
    g_hash_table_destroy(self.last_visit);
    return merged;
}
