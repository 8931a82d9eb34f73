#include "news/batch.h"

#include "base/lines.h"
#include "base/scan.h"

enum {
    LONGEST_MARK = 40
};

/* A "#! rnews" line. The `counted` members are offsets with each line end as one octet. */
typedef struct mark {
    span at; /* with the line end */
    span count_at;
    uint64_t counted_before;
    uint64_t counted_after;
    bool begins_line; /* an article need not end with a line end */
} mark;

elem_octets batch_scheme(elem_octets text)
{
    scanner s = {octets_at(text, (span){0, LONGEST_MARK}), strlen("#!")};

    if (!octets_begin(text, "#!"))
        return NO_OCTETS;
    s.text = octets_at(s.text, text_line_at(s.text, 0).content);
    return scan_between(&s, BLANKS);
}

/* Where a mark begins in a line, or the size of the line. */
static size_t find_mark(elem_octets line)
{
    size_t offset = 0;

    if (line.size > 0 && line.data[0] != '#')
        offset = g_ascii_isdigit(line.data[line.size - 1])
                     ? octets_find(line, line.size - MIN(line.size, LONGEST_MARK), '#')
                     : line.size;
    while (offset < line.size && !octets_are(batch_scheme(octets_from(line, offset)), "rnews"))
        offset = octets_find(line, MAX(offset + 1, line.size - MIN(line.size, LONGEST_MARK)), '#');
    return offset;
}

/* False if no whole line is left. */
static bool read_line(batch_splitter *self, elem_octets window, size_t base, bool last)
{
    size_t end = octets_find(window, self->searched - base, '\n');

    self->searched = base + end;
    if (self->line == base + window.size || (end == window.size && !last))
        return false;

    text_line line = text_line_at(window, self->line - base);
    elem_octets text = octets_at(window, line.content);
    size_t offset = find_mark(text);
    uint64_t after = self->counted + text.size + line.ended;

    if (offset < text.size) {
        span scheme = span_of(text, batch_scheme(octets_from(text, offset)));
        span count = span_of(text, text_trim(octets_from(text, span_end(scheme))));
        mark found = {span_between(self->line + offset, base + line.next),
                      {self->line + (count.length > 0 ? count.offset : text.size), count.length},
                      self->counted + offset,
                      after,
                      offset == 0};

        g_array_append_val(self->marks, found);
    }
    self->counted = after;
    self->searched = self->line = base + line.next;
    return true;
}

static const mark *mark_at(const batch_splitter *self, guint index)
{
    return &g_array_index(self->marks, mark, index);
}

/* The index of the first mark from `low` on that does not stand before `counted`. */
static guint search_marks(const batch_splitter *self, guint low, uint64_t counted)
{
    for (guint high = self->marks->len; low < high;) {
        guint middle = low + (high - low) / 2;

        if (mark_at(self, middle)->counted_before < counted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Ends the current entry at the mark `next`, or if there is none at the end of what was read. */
static void cut(batch_splitter *self, const mark *own, guint next, batch_entry *entry)
{
    bool at_mark = next < self->marks->len;
    size_t end = at_mark ? mark_at(self, next)->at.offset : self->line;

    entry->whole = span_between(self->start, end);
    entry->marked = own != NULL;
    if (own != NULL) {
        entry->count_at = own->count_at;
        entry->article = span_between(span_end(own->at), end);
        entry->counted =
            (at_mark ? mark_at(self, next)->counted_before : self->counted) - own->counted_after;
    }
    self->start = end;
    self->current = next;
    self->passed = 0;
    if (next > self->marks->len / 2) {
        g_array_remove_range(self->marks, 0, next);
        self->current = 0;
    }
}

static guint first_at_line_start(const batch_splitter *self, guint from)
{
    while (from < self->marks->len && !mark_at(self, from)->begins_line)
        from++;
    return from;
}

/* Finds whether the count of `own` leads to a mark, which is then `next`, or to the end. */
static answer follow_count(batch_splitter *self, elem_octets window, size_t base, bool last,
                           const mark *own, guint *next)
{
    uint64_t goal;

    if (!text_to_uint(octets_at(window, (span){own->count_at.offset - base, own->count_at.length}),
                      &goal))
        return NO;
    goal += own->counted_after;
    while (self->counted <= goal && read_line(self, window, base, last))
        continue;
    *next = search_marks(self, self->current + 1, goal);
    if (self->counted > goal)
        return *next < self->marks->len && mark_at(self, *next)->counted_before == goal ? YES : NO;
    if (!last)
        return NOT_YET;
    if (*next < self->marks->len)
        return NO;
    /* The last line end may have been lost. */
    return goal == self->counted ||
                   (goal == self->counted + 1 && window.data[window.size - 1] != '\n')
               ? YES
               : NO;
}

bool batch_next(batch_splitter *self, elem_octets window, size_t base, batch_supply supply,
                batch_entry *entry)
{
    bool last = supply == SUPPLY_ALL;

    if (self->marks == NULL)
        self->marks = g_array_new(FALSE, FALSE, sizeof(mark));
    if (self->line == self->start && !read_line(self, window, base, last))
        return false;

    bool marked =
        self->current < self->marks->len && mark_at(self, self->current)->at.offset == self->start;
    mark own = marked ? *mark_at(self, self->current) : (mark){0};
    guint next = self->current;
    answer right = marked ? follow_count(self, window, base, last, &own, &next) : NO;

    if (right == NOT_YET && supply == SUPPLY_MORE)
        return false;
    if (right != YES) {
        next = first_at_line_start(self, MAX(self->passed, self->current + marked));
        while (next == self->marks->len && read_line(self, window, base, last))
            next = first_at_line_start(self, next);
        self->passed = next;
        if (next == self->marks->len && !last)
            return false;
    }
    *entry = (batch_entry){.sound = right == YES};
    cut(self, marked ? &own : NULL, next, entry);
    return true;
}

void batch_skip(batch_splitter *self, size_t end)
{
    batch_clear(self);
    *self = (batch_splitter){.start = end, .line = end, .searched = end};
}

void batch_clear(batch_splitter *self)
{
    g_clear_pointer(&self->marks, g_array_unref);
}
