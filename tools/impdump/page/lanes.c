#include "impdump/page/lanes.h"

#include "impdump/report/standouts.h"

#include <arpa/inet.h>

/* One mail, to one receiver or to all. */
typedef struct sending {
    int64_t start;
    int64_t end; /* its confirmation; the start if there is none */
    uint32_t id;
    uint32_t repairs;
    fate outcome;
    bool is_to_all;
} sending;

GArray *sendings_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(sending));
}

static uint32_t id_of(const json_t *receiver)
{
    uint8_t address[sizeof(struct in_addr)];

    return inet_pton(AF_INET, member_text(receiver, "id"), address) == 1 ? get_u32(address) : 0;
}

void sendings_add(GArray *sendings, const json_t *mail)
{
    bool is_waiting = member_is_true(mail, "waiting");
    int64_t start = axis_time_of(member_text(mail, "time"));
    sending whole = {.start = start, .end = start, .is_to_all = true};
    const json_t *node;
    size_t i;

    if (json_object_get(mail, "time") == NULL)
        return;
    if (member_is_true(mail, "failed") || is_waiting)
        whole.outcome = member_is_true(mail, "failed") ? FATE_FAILED : FATE_WAITING;
    g_array_append_val(sendings, whole);
    json_array_foreach (json_object_get(mail, "destinations"), i, node) {
        const char *state = member_text(node, "state");
        sending one = {.start = start,
                       .end = MAX(start, axis_time_of(member_text(node, "time"))),
                       .id = id_of(node),
                       .repairs = (uint32_t)member_integer(node, "repair_requests")};

        if (strcmp(state, "acknowledged") != 0 && strcmp(state, "implied") != 0)
            one.outcome = is_waiting ? FATE_WAITING : FATE_FAILED;
        g_array_append_val(sendings, one);
    }
}

static time_axis axis_for(const GArray *sendings)
{
    int64_t first = INT64_MAX;
    int64_t last = 0;

    for (guint i = 0; i < sendings->len; i++) {
        first = MIN(first, g_array_index(sendings, sending, i).start);
        last = MAX(last, g_array_index(sendings, sending, i).end);
    }
    return axis_between(first, last);
}

static gint compare_worst_first(gconstpointer a, gconstpointer b)
{
    static const weakness order[] = {WEAKNESS_UNCONFIRMED, WEAKNESS_REPAIRS, WEAKNESS_DELAY};

    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        double left = weakness_measure(order[i], *(json_t *const *)a);
        double right = weakness_measure(order[i], *(json_t *const *)b);

        if (left < right || left > right)
            return left < right ? 1 : -1;
    }
    return 0;
}

static void add_receivers(lanes *made, const json_t *receivers)
{
    GPtrArray *rows = g_ptr_array_new();

    for (size_t i = 0; i < json_array_size(receivers); i++)
        g_ptr_array_add(rows, json_array_get(receivers, i));
    if (rows->len > MOST_RECEIVER_LANES)
        g_ptr_array_sort(rows, compare_worst_first);
    for (size_t i = 1; i < made->count; i++) {
        made->all[i].receiver = rows->pdata[i - 1];
        made->all[i].id = id_of(rows->pdata[i - 1]);
    }
    g_ptr_array_unref(rows);
}

static void enter(const time_axis *axis, lane *into, const sending *one)
{
    lane_column *column = &into->columns[axis_column_of(axis, one->start)];

    column->mails[one->outcome]++;
    column->repairs += one->repairs;
    if (one->end > one->start) {
        into->under_way[(int)(axis_x(axis, one->start) - AXIS_LEFT + 0.5)]++;
        into->under_way[(int)(axis_x(axis, one->end) - AXIS_LEFT + 0.5)]--;
    }
}

lanes lanes_of(const GArray *sendings, const json_t *totals)
{
    const json_t *receivers = json_object_get(totals, "receivers");
    size_t count = 1 + MIN(json_array_size(receivers), MOST_RECEIVER_LANES);
    lanes made = {axis_for(sendings), g_new0(lane, count), count};

    add_receivers(&made, receivers);
    for (guint i = 0; i < sendings->len; i++) {
        const sending *one = &g_array_index(sendings, sending, i);
        size_t index = !one->is_to_all;

        while (index > 0 && index < count && made.all[index].id != one->id)
            index++;
        if (index < count)
            enter(&made.axis, &made.all[index], one);
    }
    return made;
}
