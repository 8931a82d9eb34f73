#include "impdump/page/listing.h"

#include "impdump/page/markup.h"
#include "lib/cli/output.h"

enum {
    FIRST_ROWS = 500,
    MOST_ROWS = 100000, /* of each sort */
    LONGEST_CELL = 2000
};

static const char *const kind_classes[] = {"text", "word", "number", "word"};

/* A row is kept as its cells, each with a tab after it, and a line end. No cell has either. */
void listing_add(listing *self, const json_t *record, bool has_failed)
{
    size_t sort = !has_failed;

    if (self->counts[sort] == MOST_ROWS) {
        self->left_out[sort]++;
        return;
    }
    if (self->counts[sort]++ == 0)
        self->rows[sort] = g_string_new(NULL);

    GString *cell = g_string_new(NULL);

    for (const listing_column *column = self->columns; column->heading != NULL; column++) {
        g_string_truncate(cell, 0);
        if (column->kind == CELL_TIME)
            append_plain_time(cell, member_text(record, column->phrase));
        else if (column->phrase != NULL)
            tell(cell, record, column->phrase);
        else
            column->append(cell, record);
        text_abridge(self->rows[sort], octets_of_buffer(cell), TEXT_DISPLAY, LONGEST_CELL);
        g_string_append_c(self->rows[sort], '\t');
    }
    g_string_append_c(self->rows[sort], '\n');
    buffer_free(cell);
}

static void print_element(const listing *self, elem_octets row, bool has_failed)
{
    GString *out = g_string_append(output_buffer(), has_failed ? "<tr class=failed>" : "<tr>");
    const listing_column *column = self->columns;

    for (size_t offset = 0, end; offset < row.size; offset = end + 1, column++) {
        end = octets_find(row, offset, '\t');
        g_string_append_printf(out, "<td class=%s>", kind_classes[column->kind]);
        g_string_append(markup_text(out, octets_at(row, span_between(offset, end))), "</td>");
    }
    g_string_append(out, "</tr>\n");
}

/* A string of JSON, in which no "<" can end the element that holds it. */
static void print_data(elem_octets row, bool has_failed)
{
    GString *out = g_string_append(output_buffer(), has_failed ? "\"1" : "\"0");

    for (size_t offset = 0, end; offset < row.size; offset = end + 1) {
        end = octets_find(row, offset, '<');
        text_escape(out, octets_at(row, span_between(offset, end)), TEXT_JSON);
        g_string_append(out, end < row.size ? "\\u003c" : "");
    }
    g_string_append_c(out, '"');
}

static void print_rows(const listing *self)
{
    GString *out = g_string_append(output_buffer(), "<tbody>\n");
    size_t number = 0;

    for (size_t sort = 0; sort < G_N_ELEMENTS(self->rows); sort++) {
        elem_octets all = self->counts[sort] > 0 ? octets_of_buffer(self->rows[sort]) : NO_OCTETS;

        for (size_t offset = 0, end; offset < all.size; offset = end + 1, number++) {
            end = octets_find(all, offset, '\n');
            if (number >= FIRST_ROWS)
                g_string_append(out,
                                number > FIRST_ROWS
                                    ? ",\n"
                                    : "</tbody></table></div>\n<script type=application/json>[");
            if (number < FIRST_ROWS)
                print_element(self, octets_at(all, span_between(offset, end)), sort == 0);
            else
                print_data(octets_at(all, span_between(offset, end)), sort == 0);
            output_pace();
        }
    }
    g_string_append(out, number > FIRST_ROWS ? "]</script>\n" : "</tbody></table></div>\n");
}

void listing_print(listing *self)
{
    GString *out = output_buffer();
    size_t count = self->counts[0] + self->counts[1];

    if (count == 0)
        return;
    g_string_append_printf(out, "<section id=%s class=listing>\n<h2>%s</h2>\n", self->id,
                           self->title);
    if (self->left_out[0] + self->left_out[1] > 0)
        g_string_append_printf(out,
                               "<p class=caution>The page has no room for %zu more, of which %zu "
                               "failed. <code>--report -T csv</code> lists all.</p>\n",
                               self->left_out[0] + self->left_out[1], self->left_out[0]);
    g_string_append(out, "<div class=scroller><table>\n<thead><tr>");
    for (const listing_column *column = self->columns; column->heading != NULL; column++)
        g_string_append_printf(out, "<th scope=col class=%s>%s</th>", kind_classes[column->kind],
                               column->heading);
    g_string_append(out, "</tr></thead>\n");
    print_rows(self);
    if (count > FIRST_ROWS)
        g_string_append_printf(out,
                               "<noscript><p>These are the first %d of %zu. The others need "
                               "JavaScript.</p></noscript>\n",
                               FIRST_ROWS, count);
    g_string_append(out, "</section>\n");
    g_clear_pointer(&self->rows[0], buffer_free);
    g_clear_pointer(&self->rows[1], buffer_free);
}
