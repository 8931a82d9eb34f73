#include "impdump/explain/possible_values.h"

#include "delivery/fields.h"
#include "delivery/verdict.h"
#include "imp/document_body.h"
#include "imp/fields.h"
#include "imp/message_show.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mule/fields.h"
#include "mule/parameters.h"
#include "news/article_show.h"
#include "news/fields.h"

typedef enum letter_case {
    AS_LISTED,
    IN_CAPITALS /* as report_keyword gives them */
} letter_case;

static const struct {
    const elem_field *field;
    const char *const *keywords;
    letter_case spelling;
} tables[] = {
    {&imp_operation, imp_op_names, IN_CAPITALS},
    {&imp_service, imp_service_names, IN_CAPITALS},
    {&imp_trace_action, imp_action_names, IN_CAPITALS},
    {&imp_trail_action, imp_action_names, IN_CAPITALS},
    {&imp_document_body, body_kind_names, AS_LISTED},
    {&imp_document_part, body_kind_names, AS_LISTED},
    {&delivery_state_name, delivery_state_names, AS_LISTED},
    {&delivery_ending, &delivery_ending_names[ENDING_QUIET], AS_LISTED},
    {&delivery_outcome, account_outcome_names, AS_LISTED},
    {&mail_dsn_action, report_actions, AS_LISTED},
    {&mule_body, parameter_body_types, IN_CAPITALS},
    {&mule_notify, parameter_notify_events, IN_CAPITALS},
    {&news_format, news_format_names, AS_LISTED},
    {&news_carrier_name, news_carrier_names, AS_LISTED},
    {&news_control, control_verb_names, AS_LISTED},
    {&mixer_trace_action, trace_actions, IN_CAPITALS},
    {&mixer_trace_converted, information_types, IN_CAPITALS},
    {&mixer_original_type, information_types, IN_CAPITALS},
    {&mixer_priority, priorities, IN_CAPITALS},
    {&mixer_conversion, prohibitions, IN_CAPITALS},
    {&mixer_with_loss, prohibitions, IN_CAPITALS},
    {&mixer_importance, importances, IN_CAPITALS},
    {&mixer_sensitivity, sensitivities, IN_CAPITALS},
    {&mixer_message_type, message_types, IN_CAPITALS},
    {&mixer_autosubmitted, autosubmissions, IN_CAPITALS},
    {&mixer_alternate, prohibitions, IN_CAPITALS},
    {&mixer_disclose, prohibitions, IN_CAPITALS},
    {&mixer_content_return, prohibitions, IN_CAPITALS},
    {&mixer_dsn_original_type, information_types, IN_CAPITALS},
    {&mixer_dsn_trace_action, trace_actions, IN_CAPITALS},
    {&mixer_dsn_trace_converted, information_types, IN_CAPITALS},
    {&mixer_dsn_action, report_actions, IN_CAPITALS},
    {&mixer_dsn_converted, information_types, IN_CAPITALS},
    {&mixer_dsn_last_type, information_types, IN_CAPITALS},
    {&mixer_ipn_mode, acknowledgement_modes, IN_CAPITALS},
    {&mixer_ipn_reason, discard_reasons, IN_CAPITALS},
    {&mixer_ipn_converted, information_types, IN_CAPITALS},
};

static GString *next_item(GString *list)
{
    return g_string_append(list, list->len > 0 ? ", " : "");
}

static void append_keywords(GString *list, const elem_field *field)
{
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        if (tables[i].field != field)
            continue;
        for (const char *const *keyword = tables[i].keywords; *keyword != NULL; keyword++)
            g_string_append(next_item(list), *keyword);
        if (tables[i].spelling == IN_CAPITALS)
            g_string_ascii_up(list);
    }
}

void possible_values_append(GString *out, const elem_field *field, elem_octets others)
{
    GString *list = g_string_new(NULL);

    append_keywords(list, field);
    if (others.size > 0)
        append_octets(next_item(list), others);
    else if (field->type == ELEM_TYPE_BOOLEAN)
        g_string_append(list, "1 for true, 0 for false");
    if (list->len > 0)
        g_string_append_printf(out, "Values: %s\n", list->str);
    if (field->names != NULL)
        g_string_append(out, "Values:\n");
    for (const elem_value_name *row = field->names; row != NULL && row->name != NULL; row++)
        g_string_append_printf(out, "%6u  %s\n", row->value, row->name);
    buffer_free(list);
}
