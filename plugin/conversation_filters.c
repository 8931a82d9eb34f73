#include "conversation_filters.h"

#include "imp/fields.h"
#include "mule/fields.h"
#include "pmul/fields.h"
#include "registry.h"

enum {
    MOST_INDEXES = 16 /* that the filter for one packet names */
};

typedef struct indexes {
    size_t count;
    uint64_t values[MOST_INDEXES];
} indexes;

/* They are kept with the packet, under the field's own number. */
static indexes *indexes_of(packet_info *pinfo, const elem_field *field)
{
    return p_get_proto_data(pinfo->pool, pinfo, registry_of(field)->hf, 0);
}

void conversation_filters_note(packet_info *pinfo, const elem_event *event)
{
    if (event->field != &pmul_stream && event->field != &imp_stream)
        return;

    indexes *known = indexes_of(pinfo, event->field);

    if (known == NULL) {
        known = wmem_new0(pinfo->pool, indexes);
        p_add_proto_data(pinfo->pool, pinfo, registry_of(event->field)->hf, 0, known);
    }
    if (known->count < MOST_INDEXES)
        known->values[known->count++] = event->value.number;
}

static char *filter_for(packet_info *pinfo, const elem_field *field)
{
    const indexes *known = indexes_of(pinfo, field);
    GString *filter = g_string_new(NULL);

    for (size_t i = 0; known != NULL && i < known->count; i++)
        g_string_append_printf(filter, "%s%s == %" PRIu64, i > 0 ? " || " : "", field->name,
                               known->values[i]);
    return g_string_free(filter, FALSE);
}

#define CONVERSATION_FILTER(field) \
    static epan_bool has_##field(packet_info *pinfo CONVERSATION_CONTEXT) \
    { \
        return indexes_of(pinfo, &(field)) != NULL; \
    } \
    static char *filter_##field(packet_info *pinfo CONVERSATION_CONTEXT) \
    { \
        return filter_for(pinfo, &(field)); \
    }

CONVERSATION_FILTER(pmul_stream)
CONVERSATION_FILTER(imp_stream)

void conversation_filters_register(void)
{
    add_conversation_filter(mule_protocol.name, "MULE", has_pmul_stream, filter_pmul_stream);
    add_conversation_filter(imp_protocol.name, "IMP transaction", has_imp_stream,
                            filter_imp_stream);
}
