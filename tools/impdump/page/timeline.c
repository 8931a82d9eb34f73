#include "impdump/page/timeline.h"

#include "impdump/page/markup.h"
#include "impdump/report/standouts.h"
#include "lib/cli/output.h"

#include <inttypes.h>

enum {
    WIDTH = 1200,
    TOP = 36,
    LANE = 78,
    BASE = 48, /* from a lane's top: mails stand on it, and repairs hang from it */
    MAIL_HEIGHT = 32,
    REPAIR_HEIGHT = 24,
    LEAST_HEIGHT = 3,
    GAUGE_LEFT = AXIS_LEFT + AXIS_WIDTH + 16,
    GAUGE_WIDTH = 76,
    GAUGE_STEP = 90,
    FAR_WORSE = 2 /* times the next receiver's measure */
};

static const char *const fate_classes[FATES] = {"confirmed", "waiting", "unconfirmed"};

typedef struct drawing {
    GString *out;
    lanes rows;
    const json_t *totals;
    standout worst[WEAKNESSES];
    /* The receivers' lanes share their scales, so that they can be compared. */
    uint64_t most_mails[2]; /* in the lane of all mails, and in the others */
    uint64_t most_repairs;
} drawing;

static void measure(drawing *d)
{
    for (size_t i = 0; i < d->rows.count; i++) {
        for (int k = 0; k < d->rows.axis.columns; k++) {
            const lane_column *column = &d->rows.all[i].columns[k];

            d->most_mails[i > 0] = MAX(d->most_mails[i > 0], lane_column_mails(column));
            d->most_repairs = MAX(d->most_repairs, column->repairs);
        }
    }
    for (weakness kind = 0; kind < WEAKNESSES; kind++)
        d->worst[kind] = standout_find(json_object_get(d->totals, "receivers"), kind);
}

static void draw_box(GString *out, const char *class, double x, double y, double width,
                     double height)
{
    g_string_append_printf(out, "<rect class=%s x='%.1f' y='%.1f' width='%.1f' height='%.1f'/>",
                           class, x, y, width, height);
}

static void draw_cross(GString *out, double x, double y)
{
    g_string_append_printf(out, "<path class=cross d='M%.1f %.1fl6 6m0-6l-6 6'/>", x - 3, y - 3);
}

static double height_of(uint64_t count, uint64_t most, int full)
{
    return MAX(LEAST_HEIGHT, full * (double)count / (double)most);
}

static void draw_column(const drawing *d, const lane *row, int index)
{
    const time_axis *axis = &d->rows.axis;
    const lane_column *column = &row->columns[index];
    int64_t time = axis->start + index * axis->column;
    double x = axis_x(axis, time) + 0.75;
    double width = (double)AXIS_WIDTH / axis->columns - 1.5;
    double y = BASE;

    axis_append_time(g_string_append(d->out, "<g><title>From "), axis, time);
    g_string_append_printf(d->out, ": %" PRIu64 " confirmed, %" PRIu64 " %s, %" PRIu64 " waiting",
                           column->mails[FATE_CONFIRMED], column->mails[FATE_FAILED],
                           row->receiver != NULL ? "not confirmed" : "failed",
                           column->mails[FATE_WAITING]);
    if (column->repairs > 0)
        text_append_count(g_string_append(d->out, "; "), column->repairs, "repair request");
    g_string_append(d->out, "</title>");
    for (fate kind = 0; kind < FATES; kind++) {
        if (column->mails[kind] == 0)
            continue;

        double height =
            height_of(column->mails[kind], d->most_mails[row->receiver != NULL], MAIL_HEIGHT);

        y -= height;
        draw_box(d->out, fate_classes[kind], x, y, width, height);
    }
    if (column->mails[FATE_FAILED] > 0)
        draw_cross(d->out, x + width / 2, y - 6);
    if (column->repairs > 0)
        draw_box(d->out, "repairs", x, BASE + 2, width,
                 height_of(column->repairs, d->most_repairs, REPAIR_HEIGHT));
    g_string_append(d->out, "</g>\n");
}

/* Silences that touch are drawn as one, so that there are no more of them than there is room for.
 */
static void draw_silences(const drawing *d, const lane *row)
{
    bool is_silent[AXIS_WIDTH + 2] = {false};
    const json_t *silence;
    size_t i;

    json_array_foreach (json_object_get(d->totals, "silences"), i, silence) {
        if (strcmp(member_text(silence, "id"), member_text(row->receiver, "id")) != 0)
            continue;

        const time_axis *axis = &d->rows.axis;
        int64_t first = axis_column_of(axis, axis_time_of(member_text(silence, "from")));
        int from = (int)axis_x(axis, axis->start + first * axis->column) - AXIS_LEFT;
        int to = (int)axis_x(axis, axis_time_of(member_text(silence, "to"))) - AXIS_LEFT;

        for (int x = from; x <= MIN(MAX(to, from + AXIS_WIDTH / axis->columns), AXIS_WIDTH); x++)
            is_silent[x] = true;
    }
    for (int x = 0, from = 0; x <= AXIS_WIDTH; x++) {
        if (!is_silent[x])
            from = x + 1;
        else if (!is_silent[x + 1])
            draw_box(d->out, "silence", AXIS_LEFT + from, 0, x + 1 - from, LANE);
    }
}

static void draw_under_way(GString *out, const lane *row)
{
    int32_t mails = 0;

    g_string_append(out, "<path class=under-way d='");
    for (int x = 0; x <= AXIS_WIDTH; x++) {
        bool was_any = mails > 0;

        mails += row->under_way[x];
        if (!was_any && mails > 0)
            g_string_append_printf(out, "M%d %d", AXIS_LEFT + x, BASE + 1);
        else if (was_any && mails == 0)
            g_string_append_printf(out, "H%d", AXIS_LEFT + x);
    }
    g_string_append(out, "'/>");
}

static bool is_far_worse(const drawing *d, const lane *row, weakness kind)
{
    const standout *worst = &d->worst[kind];

    return worst->row != NULL && worst->row == row->receiver &&
           worst->measure >= FAR_WORSE * worst->next;
}

static void draw_gauge(const drawing *d, const lane *row, weakness kind)
{
    double measure = weakness_measure(kind, row->receiver);
    int x = GAUGE_LEFT + (int)kind * GAUGE_STEP;

    if (kind == WEAKNESS_DELAY && json_object_get(row->receiver, "delay_median") == NULL)
        return;
    draw_box(d->out, is_far_worse(d, row, kind) ? "'gauge worst'" : "gauge", x, BASE - 18,
             measure > 0 ? MAX(1, GAUGE_WIDTH * measure / d->worst[kind].measure) : 0, 14);
    g_string_append_printf(d->out, "<text class=tick x=%d y=%d>%.1f%s</text>", x, BASE + 10,
                           measure, kind == WEAKNESS_DELAY ? " s" : "");
}

static void draw_receiver(const drawing *d, const lane *row)
{
    int y = 26;

    markup_tell(d->out, "text class=name x=6 y=26", row->receiver, "{id}");
    for (weakness kind = 0; kind < WEAKNESSES; kind++) {
        if (is_far_worse(d, row, kind))
            g_string_append_printf(d->out, "<text class=tag x=6 y=%d>&#9650; %s</text>", y += 15,
                                   weakness_label(kind));
    }
    draw_silences(d, row);
    draw_gauge(d, row, WEAKNESS_REPAIRS);
    draw_gauge(d, row, WEAKNESS_DELAY);
}

static void draw_lane(const drawing *d, size_t index)
{
    const lane *row = &d->rows.all[index];

    g_string_append_printf(d->out,
                           "<g class=lane transform='translate(0 %zu)'><path class=edge d='M0 "
                           "0H%d'/><path class=grid d='M%d %dh%d'/>\n",
                           TOP + index * LANE, WIDTH, AXIS_LEFT, BASE + 1, AXIS_WIDTH);
    if (row->receiver != NULL)
        draw_receiver(d, row);
    else
        g_string_append(d->out, "<text class=name x=6 y=26>All mails</text>");
    draw_under_way(d->out, row);
    for (int i = 0; i < d->rows.axis.columns; i++) {
        if (lane_column_mails(&row->columns[i]) > 0)
            draw_column(d, row, i);
    }
    g_string_append(d->out, "</g>\n");
}

static void draw_legend(GString *out)
{
    static const struct {
        const char *class;
        int y;
        int height;
        const char *meaning;
    } keys[] = {
        {"confirmed", 8, 10, "confirmed"},
        {"unconfirmed", 10, 8, "not confirmed, or bounced"},
        {"waiting", 8, 10, "still waiting"},
        {"repairs", 8, 10, "repair requests, below the line"},
        {"under-way", 11, 1, "until the confirmation came"},
        {"silence", 1, 17, "silence"},
    };

    g_string_append(out, "<ul class=legend>");
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        draw_box(g_string_append(out, "<li><svg width=18 height=19 aria-hidden=true>"),
                 keys[i].class, 2, keys[i].y, 14, keys[i].height);
        if (strcmp(keys[i].class, fate_classes[FATE_FAILED]) == 0)
            draw_cross(out, 9, 4);
        g_string_append_printf(out, "</svg>%s</li>\n", keys[i].meaning);
    }
    g_string_append(out, "</ul>\n");
}

static void print_caption(const drawing *d)
{
    size_t receivers = json_array_size(json_object_get(d->totals, "receivers"));

    axis_append_column(g_string_append(d->out, "<p class=note>Times are in UTC. A column is "),
                       &d->rows.axis);
    text_append_count(g_string_append(d->out, ", and has the mails that were first sent then, with "
                                              "their repairs. A receiver's tallest has "),
                      d->most_mails[1], "mail");
    g_string_append(d->out, ".");
    if (receivers > MOST_RECEIVER_LANES)
        g_string_append_printf(d->out, " Of %zu receivers, these %d do worst.", receivers,
                               MOST_RECEIVER_LANES);
    g_string_append(d->out, "</p>\n");
}

void timeline_print(const GArray *sendings, const json_t *totals)
{
    if (sendings->len == 0)
        return;

    drawing d = {.out = output_buffer(), .rows = lanes_of(sendings, totals), .totals = totals};
    int height = TOP + (int)d.rows.count * LANE;

    measure(&d);
    draw_legend(g_string_append(d.out, "<section id=timeline>\n<h2>Timeline</h2>\n"));
    g_string_append_printf(
        d.out,
        "<div class=scroller><svg class=timeline viewBox='0 0 %d %d' role=img aria-label='Mails "
        "over time, by receiver. The tables below have the same figures.'>\n"
        "<defs><pattern id=hatch width=6 height=6 patternUnits=userSpaceOnUse "
        "patternTransform='rotate(45)'><rect class=hatch-ground width='6' height='6'/>"
        "<path class=hatch d='M3 0v6'/></pattern></defs>\n"
        "<text class=tick x=%d y=%d>Repairs a mail</text><text class=tick x=%d y=%d>Median "
        "delay</text>\n",
        WIDTH, height, GAUGE_LEFT, TOP + LANE - 6, GAUGE_LEFT + GAUGE_STEP, TOP + LANE - 6);
    axis_draw(d.out, &d.rows.axis, TOP, height);
    for (size_t i = 0; i < d.rows.count; i++) {
        draw_lane(&d, i);
        output_pace();
    }
    g_string_append(d.out, "</svg></div>\n");
    print_caption(&d);
    g_string_append(d.out, "</section>\n");
    g_free(d.rows.all);
}
