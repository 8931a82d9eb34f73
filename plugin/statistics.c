#include "statistics.h"

#include "base/text.h"
#include "imp/fields.h"
#include "mule/fields.h"
#include "pmul/fields.h"

#define TAP_NAME "elem"

typedef enum tally {
    COUNT,    /* how often the field occurs */
    BY_VALUE, /* and how often with each value */
    SUM,
    AVERAGE /* of a duration, in milliseconds */
} tally;

typedef struct counter {
    const elem_field *protocol;
    const elem_field *field; /* NULL stands for the protocol's diagnostics */
    const char *title;
    tally how;
} counter;

static const counter counters[] = {
    {&imp_protocol, &imp_bag_number, "Bags", COUNT},
    {&imp_protocol, &imp_operation, "Messages by operation", BY_VALUE},
    {&imp_protocol, &imp_mpm, "Messages by originating MPM", BY_VALUE},
    {&imp_protocol, &imp_first_seen_in, "Messages seen before, on another hop", COUNT},
    {&imp_protocol, &imp_error_class, "Replies by error class", BY_VALUE},
    {&imp_protocol, &imp_response_time, "Response time (ms)", AVERAGE},
    {&imp_protocol, NULL, "Diagnostics", BY_VALUE},
    {&mule_protocol, &pmul_type, "PDUs by type", BY_VALUE},
    {&mule_protocol, &pmul_repeat_of, "Repeated Data PDUs", COUNT},
    {&mule_protocol, &mule_from, "Mails by sender", BY_VALUE},
    {&mule_protocol, &mule_rcpt, "Recipients", BY_VALUE},
    {&mule_protocol, &mule_cdt_inflated, "Octets before compression", SUM},
    {&mule_protocol, &mule_cdt_size, "Octets after compression", SUM},
    {&mule_protocol, &pmul_outcome, "Transfers by outcome (two passes)", BY_VALUE},
    {&mule_protocol, &pmul_receiver_state, "Destinations by state (two passes)", BY_VALUE},
    {&mule_protocol, &pmul_receiver_delay, "Time to acknowledgement (ms, two passes)", AVERAGE},
    {&mule_protocol, &pmul_repeated_octets, "Octets in repeats (two passes)", SUM},
    {&mule_protocol, NULL, "Diagnostics", BY_VALUE},
};

typedef struct observation {
    const counter *counter;
    const char *value;
    int64_t amount;
} observation;

struct statistics_record {
    wmem_array_t *observations;
};

static int tap;

statistics_record *statistics_begin(packet_info *pinfo)
{
    if (!have_tap_listener(tap))
        return NULL;

    statistics_record *record = wmem_new(pinfo->pool, statistics_record);

    record->observations = wmem_array_new(pinfo->pool, sizeof(observation));
    tap_queue_packet(tap, pinfo, record);
    return record;
}

static const char *value_of(packet_info *pinfo, const elem_event *event)
{
    const elem_field *field = event->field;

    if (field->type == ELEM_TYPE_DIAGNOSTIC)
        return field->name;
    if (field->type != ELEM_TYPE_STRING) {
        const char *name = elem_field_value_name(field, event->value.number);

        return name != NULL ? name : "unknown";
    }

    GString *text = g_string_new(event->value.octets.size == 0 ? "<>" : "");

    text_abridge(text, event->value.octets, TEXT_DISPLAY, 100);

    const char *value = wmem_strdup(pinfo->pool, text->str);

    buffer_free(text);
    return value;
}

void statistics_note(statistics_record *record, packet_info *pinfo, const elem_event *event)
{
    const elem_field *field = event->field;

    for (const counter *c = counters; c < counters + G_N_ELEMENTS(counters); c++) {
        if (c->field == field || (c->field == NULL && field->type == ELEM_TYPE_DIAGNOSTIC &&
                                  g_str_has_prefix(field->name, c->protocol->name))) {
            observation seen = {c, c->how == BY_VALUE ? value_of(pinfo, event) : NULL,
                                event->value.integer};

            wmem_array_append_one(record->observations, seen);
        }
    }
}

static void count(stats_tree *tree, const observation *seen)
{
    const char *title = seen->counter->title;

    switch (seen->counter->how) {
    case COUNT:
        tick_stat_node(tree, title, 0, TRUE);
        break;
    case BY_VALUE:
        tick_stat_node(tree, seen->value, tick_stat_node(tree, title, 0, TRUE), FALSE);
        break;
    case SUM:
        increase_stat_node(tree, title, 0, TRUE, (int)MIN(seen->amount, INT_MAX));
        break;
    case AVERAGE:
        avg_stat_node_add_value_int(tree, title, 0, TRUE,
                                    (int)CLAMP(seen->amount / 1000000, INT_MIN, INT_MAX));
        break;
    }
}

static tap_packet_status count_packet(stats_tree *tree, const elem_field *protocol,
                                      const statistics_record *record)
{
    for (guint i = 0; i < wmem_array_get_count(record->observations); i++) {
        const observation *seen = wmem_array_index(record->observations, i);

        if (seen->counter->protocol == protocol)
            count(tree, seen);
    }
    return TAP_PACKET_REDRAW;
}

static void create_nodes(stats_tree *tree, const elem_field *protocol)
{
    for (const counter *c = counters; c < counters + G_N_ELEMENTS(counters); c++) {
        if (c->protocol == protocol)
            stats_tree_create_node(tree, c->title, 0, STAT_DT_INT, TRUE);
    }
}

/* Wireshark gives these callbacks no context, so each tree needs a pair of its own. */
#define STATISTICS_TREE(protocol) \
    static void create_##protocol(stats_tree *tree) \
    { \
        create_nodes(tree, &(protocol)); \
    } \
    static tap_packet_status count_##protocol(stats_tree *tree, packet_info *pinfo _U_, \
                                              epan_dissect_t *edt _U_, const void *record, \
                                              tap_flags_t flags _U_) \
    { \
        return count_packet(tree, &(protocol), record); \
    }

STATISTICS_TREE(imp_protocol)
STATISTICS_TREE(mule_protocol)

void statistics_register(void)
{
    tap = register_tap(TAP_NAME);
    stats_tree_register_plugin(TAP_NAME, "imp", "IMP", 0, count_imp_protocol, create_imp_protocol,
                               NULL);
    stats_tree_register_plugin(TAP_NAME, "mule", "MULE", 0, count_mule_protocol,
                               create_mule_protocol, NULL);
}
