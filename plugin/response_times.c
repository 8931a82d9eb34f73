#include "response_times.h"

#include "base/calendar.h"
#include "delivery/fields.h"
#include "imp/fields.h"
#include "imp/message.h"
#include "mule/fields.h"
#include "registry.h"
#include "statistics.h"

enum {
    TABLE_PRIORITIES,
    TABLE_RECEIVERS,
    MULE_TABLES,
    MOST_RECEIVERS = 1000
};

static srt_stat_table *table_at(const srt_data_t *tables, guint index)
{
    return g_array_index(tables->srt_array, srt_stat_table *, index);
}

/* Wireshark measures up to the packet in hand. An account's delays end in other packets. */
static void add_time(srt_stat_table *table, int row, const char *name, int64_t delay,
                     packet_info *pinfo)
{
    nstime_t length = {(time_t)(MAX(delay, 0) / NANOSECONDS), (int)(MAX(delay, 0) % NANOSECONDS)};
    nstime_t start;

    if (row >= table->num_procs || table->procedures[row].procedure == NULL)
        init_srt_table_row(table, row, name);
    nstime_delta(&start, &pinfo->abs_ts, &length);
    add_srt_table_data(table, row, &start, pinfo);
}

static void add_receiver(srt_stat_table *table, const observation *seen, packet_info *pinfo)
{
    int row = 0;

    while (row < MIN(table->num_procs, MOST_RECEIVERS) &&
           table->procedures[row].procedure != NULL &&
           strcmp(table->procedures[row].procedure, seen->key) != 0)
        row++;
    add_time(table, row, row < MOST_RECEIVERS ? seen->key : "Others", seen->amount, pinfo);
}

static void create_mule(struct register_srt *srt _U_, GArray *tables)
{
    init_srt_table("MULE: until all confirm", "Priorities", tables, 1, "Priority",
                   delivery_priority.name, NULL);
    init_srt_table("MULE: until a receiver confirms", "Receivers", tables, 1, "Receiver", NULL,
                   NULL);
}

static tap_packet_status time_mule(void *tables, packet_info *pinfo, epan_dissect_t *edt _U_,
                                   const void *record, tap_flags_t flags _U_)
{
    const observation *seen;

    for (guint i = 0; (seen = statistics_next(record, &i)) != NULL;) {
        if (seen->key != NULL && seen->counter->field == &delivery_delay)
            add_time(table_at(tables, TABLE_PRIORITIES), (int)seen->key_number,
                     wmem_strdup_printf(pinfo->pool, "Priority %s", seen->key), seen->amount,
                     pinfo);
        else if (seen->key != NULL && seen->counter->field == &delivery_receiver_delay)
            add_receiver(table_at(tables, TABLE_RECEIVERS), seen, pinfo);
    }
    return TAP_PACKET_REDRAW;
}

static void create_imp(struct register_srt *srt _U_, GArray *tables)
{
    init_srt_table("IMP", NULL, tables, 1, "Request", NULL, NULL);
}

/* In imp_op, each reply follows its request. */
static tap_packet_status time_imp(void *tables, packet_info *pinfo, epan_dissect_t *edt _U_,
                                  const void *record, tap_flags_t flags _U_)
{
    const observation *seen;

    for (guint i = 0; (seen = statistics_next(record, &i)) != NULL;) {
        int reply = seen->key != NULL && seen->counter->field == &imp_response_time
                        ? text_keyword(octets_of_string(seen->key), imp_op_names)
                        : 0;

        if (reply > 0)
            add_time(table_at(tables, 0), reply / 2, imp_op_names[reply - 1], seen->amount, pinfo);
    }
    return TAP_PACKET_REDRAW;
}

void response_times_register(void)
{
    register_srt_table(registry_of(&mule_protocol)->hf, STATISTICS_TAP, MULE_TABLES, time_mule,
                       create_mule, NULL);
    register_srt_table(registry_of(&imp_protocol)->hf, STATISTICS_TAP, 1, time_imp, create_imp,
                       NULL);
}
