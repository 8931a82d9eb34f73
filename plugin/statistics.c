#include "statistics.h"

#include "base/text.h"
#include "delivery/fields.h"
#include "imp/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"

static const breakdown by_receiver = {&delivery_receiver, &delivery_receiver_id, NULL};
static const breakdown by_priority = {&delivery_account, &delivery_priority, NULL};
static const breakdown by_first_reply = {&imp_message_group, &imp_operation, &imp_first_seen_in};
static const breakdown *const breakdowns[] = {&by_receiver, &by_priority, &by_first_reply};

static const counter counters[] = {
    {&imp_protocol, &imp_bag_number, "Bags", COUNT, NULL},
    {&imp_protocol, &imp_operation, "Messages by operation", BY_VALUE, NULL},
    {&imp_protocol, &imp_mpm, "Messages by originating MPM", BY_VALUE, NULL},
    {&imp_protocol, &imp_first_seen_in, "Messages seen before, on another hop", COUNT, NULL},
    {&imp_protocol, &imp_error_class, "Replies by error class", BY_VALUE, NULL},
    {&imp_protocol, &imp_response_time, "Response time (ms)", AVERAGE, NULL},
    {&imp_protocol, &imp_response_time, "Time to the first reply, by its operation (ms)", AVERAGE,
     &by_first_reply},
    {&imp_protocol, NULL, "Diagnostics", BY_VALUE, NULL},
    {&mule_protocol, &delivery_state_name, "Mails by delivery (two passes)", BY_VALUE, NULL},
    {&mule_protocol, &delivery_failed, "Failed mails (two passes)", COUNT, NULL},
    {&mule_protocol, &delivery_waiting, "Mails still waiting (two passes)", COUNT, NULL},
    {&mule_protocol, &delivery_unconfirmed_by, "By receiver: mails not confirmed", BY_VALUE, NULL},
    {&mule_protocol, &delivery_receiver_state, "By receiver: mails and their state", BY_VALUE,
     &by_receiver},
    {&mule_protocol, &delivery_receiver_repairs, "By receiver: repair requests", SUM, &by_receiver},
    {&mule_protocol, &delivery_receiver_delay, "By receiver: time to confirm (ms)", AVERAGE,
     &by_receiver},
    {&mule_protocol, &delivery_state_name, "By priority: mails and their delivery", BY_VALUE,
     &by_priority},
    {&mule_protocol, &delivery_delay, "By priority: time until all confirm (ms)", AVERAGE,
     &by_priority},
    {&mule_protocol, &pmul_type, "PDUs by type", BY_VALUE, NULL},
    {&mule_protocol, &pmul_repeat_of, "Repeated Data PDUs", COUNT, NULL},
    {&mule_protocol, &mule_from, "Mails by sender", BY_VALUE, NULL},
    {&mule_protocol, &mule_rcpt, "Recipients", BY_VALUE, NULL},
    {&mule_protocol, &mule_cdt_inflated, "Octets before compression", SUM, NULL},
    {&mule_protocol, &mule_cdt_size, "Octets after compression", SUM, NULL},
    {&mule_protocol, &delivery_outcome, "What the capture has of each (two passes)", BY_VALUE,
     NULL},
    {&mule_protocol, &delivery_receiver_state, "Destinations by state (two passes)", BY_VALUE,
     NULL},
    {&mule_protocol, &delivery_receiver_delay, "Time to acknowledgement (ms, two passes)", AVERAGE,
     NULL},
    {&mule_protocol, &delivery_repeated_octets, "Octets in repeats (two passes)", SUM, NULL},
    {&mule_protocol, NULL, "Diagnostics", BY_VALUE, NULL},
    {&news_protocol, &news_carrier_name, "Articles by carrier", BY_VALUE, NULL},
    {&news_protocol, &news_newsgroup, "Articles by newsgroup", BY_VALUE, NULL},
    {&news_protocol, &news_control, "Control messages", BY_VALUE, NULL},
    {&news_protocol, &news_first_seen_in, "Seen before, on any link", COUNT, NULL},
    {&news_protocol, &news_duplicate_of, "Duplicates: sent to a host that had them", COUNT, NULL},
    {&news_protocol, NULL, "Diagnostics", BY_VALUE, NULL},
};

/* The group of a breakdown that is open. */
typedef struct open_group {
    guint first; /* of the observations in it */
    const char *key;
    uint64_t key_number;
    bool excluded;
} open_group;

struct statistics_record {
    wmem_array_t *observations;
    open_group groups[G_N_ELEMENTS(breakdowns)];
};

static int tap;

statistics_record *statistics_begin(packet_info *pinfo)
{
    if (!have_tap_listener(tap))
        return NULL;

    statistics_record *record = wmem_new0(pinfo->pool, statistics_record);

    record->observations = wmem_array_new(pinfo->pool, sizeof(observation));
    tap_queue_packet(tap, pinfo, record);
    return record;
}

static const char *value_of(packet_info *pinfo, const elem_event *event)
{
    const elem_field *field = event->field;

    if (field->type == ELEM_TYPE_DIAGNOSTIC)
        return field->name;
    if (field->names != NULL) {
        const char *name = elem_field_value_name(field, event->value.number);

        return name != NULL ? name : "unknown";
    }

    GString *text = g_string_new(NULL);

    if (field->type == ELEM_TYPE_IPV4)
        text_append_ipv4(text, (uint32_t)event->value.number);
    else if (field->type != ELEM_TYPE_STRING)
        text_append_uint(text, event->value.number);
    else if (event->value.octets.size == 0)
        g_string_append(text, "<>");
    else
        text_abridge(text, event->value.octets, TEXT_DISPLAY, 100);

    const char *value = wmem_strdup(pinfo->pool, text->str);

    buffer_free(text);
    return value;
}

/* A key may come before or after what is counted, so it is filled in when their group ends. */
static void follow_group(statistics_record *record, size_t which, packet_info *pinfo,
                         const elem_event *event)
{
    const breakdown *by = breakdowns[which];
    open_group *group = &record->groups[which];
    guint count = wmem_array_get_count(record->observations);

    group->excluded |= event->field == by->unless;
    if (event->field == by->key) {
        group->key = value_of(pinfo, event);
        group->key_number = event->value.number;
    } else if (event->field == by->group && event->kind == ELEM_EVENT_OPEN) {
        *group = (open_group){.first = count};
    } else if (event->field == by->group && !group->excluded) {
        for (guint i = group->first; i < count; i++) {
            observation *seen = wmem_array_index(record->observations, i);

            if (seen->counter->by == by) {
                seen->key = group->key;
                seen->key_number = group->key_number;
            }
        }
    }
}

void statistics_note(statistics_record *record, packet_info *pinfo, const elem_event *event)
{
    const elem_field *field = event->field;

    for (size_t i = 0; i < G_N_ELEMENTS(breakdowns); i++)
        follow_group(record, i, pinfo, event);
    for (const counter *c = counters;
         event->kind != ELEM_EVENT_CLOSE && c < counters + G_N_ELEMENTS(counters); c++) {
        if (c->field == field || (c->field == NULL && field->type == ELEM_TYPE_DIAGNOSTIC &&
                                  g_str_has_prefix(field->name, c->protocol->name))) {
            observation seen = {c, c->how == BY_VALUE ? value_of(pinfo, event) : NULL,
                                event->value.integer, NULL, 0};

            wmem_array_append_one(record->observations, seen);
        }
    }
}

const observation *statistics_next(const statistics_record *record, guint *index)
{
    while (*index < wmem_array_get_count(record->observations)) {
        const observation *seen = wmem_array_index(record->observations, (*index)++);

        if (seen->counter->by == NULL || seen->key != NULL)
            return seen;
    }
    return NULL;
}

/* Returns the node. */
static int count_at(stats_tree *tree, const char *name, int parent, const observation *seen)
{
    switch (seen->counter->how) {
    case SUM:
        return increase_stat_node(tree, name, parent, TRUE, (int)MIN(seen->amount, INT_MAX));
    case AVERAGE:
        return avg_stat_node_add_value_int(tree, name, parent, TRUE,
                                           (int)CLAMP(seen->amount / 1000000, INT_MIN, INT_MAX));
    default:
        return tick_stat_node(tree, name, parent, TRUE);
    }
}

static tap_packet_status count_packet(stats_tree *tree, const elem_field *protocol,
                                      const statistics_record *record)
{
    const observation *seen;

    for (guint i = 0; (seen = statistics_next(record, &i)) != NULL;) {
        if (seen->counter->protocol != protocol)
            continue;

        int node = count_at(tree, seen->counter->title, 0, seen);

        if (seen->key != NULL)
            node = count_at(tree, seen->key, node, seen);
        if (seen->value != NULL)
            tick_stat_node(tree, seen->value, node, FALSE);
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
STATISTICS_TREE(news_protocol)

void statistics_register(void)
{
    tap = register_tap(STATISTICS_TAP);
    stats_tree_register_plugin(STATISTICS_TAP, "imp", "IMP", 0, count_imp_protocol,
                               create_imp_protocol, NULL);
    stats_tree_register_plugin(STATISTICS_TAP, "mule", "MULE", 0, count_mule_protocol,
                               create_mule_protocol, NULL);
    stats_tree_register_plugin(STATISTICS_TAP, "netnews", "NETNEWS", 0, count_news_protocol,
                               create_news_protocol, NULL);
}
