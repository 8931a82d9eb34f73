#include "registry.h"

#include "report/vocabulary.h"

static registered entries[FIELD_ID_LIMIT];

static const struct {
    enum ftenum type;
    int display;
} representations[] = {
    [ELEM_TYPE_GROUP] = {FT_NONE, BASE_NONE},
    [ELEM_TYPE_BOOLEAN] = {FT_BOOLEAN, BASE_NONE},
    [ELEM_TYPE_UINT] = {FT_UINT64, BASE_DEC},
    [ELEM_TYPE_INT] = {FT_INT64, BASE_DEC},
    [ELEM_TYPE_STRING] = {FT_STRING, BASE_NONE},
    [ELEM_TYPE_BYTES] = {FT_BYTES, BASE_NONE},
    [ELEM_TYPE_IPV4] = {FT_IPv4, BASE_NONE},
    [ELEM_TYPE_TIME] = {FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC},
    [ELEM_TYPE_DURATION] = {FT_RELATIVE_TIME, BASE_NONE},
    [ELEM_TYPE_FRAME] = {FT_FRAMENUM, BASE_NONE},
};

registered *registry_of(const elem_field *field)
{
    return &entries[field->id];
}

static val64_string *convert_names(const elem_value_name *names)
{
    size_t count = 0;

    while (names[count].name != NULL)
        count++;

    val64_string *converted = wmem_alloc0_array(wmem_epan_scope(), val64_string, count + 1);

    for (size_t i = 0; i < count; i++)
        converted[i] = (val64_string){names[i].value, names[i].name};
    return converted;
}

static void register_field(int protocol, const elem_field *field)
{
    hf_register_info *info = wmem_new(wmem_epan_scope(), hf_register_info);

    *info = (hf_register_info){
        &registry_of(field)->hf,
        {field->label, field->name, representations[field->type].type,
         representations[field->type].display, NULL, 0, NULL, HFILL},
    };
    if (field->names != NULL) {
        info->hfinfo.strings = convert_names(field->names);
        info->hfinfo.display |= BASE_VAL64_STRING;
    }
    proto_register_field_array(protocol, info, 1);
}

static void register_diagnostic(expert_module_t *module, const elem_field *field)
{
    static const int severities[] = {[ELEM_SEVERITY_NOTE] = PI_NOTE,
                                     [ELEM_SEVERITY_WARNING] = PI_WARN,
                                     [ELEM_SEVERITY_ERROR] = PI_ERROR};
    ei_register_info *info = wmem_new(wmem_epan_scope(), ei_register_info);
    int group = (field->flags & ELEM_FIELD_LATER) != 0 ? PI_SEQUENCE : PI_PROTOCOL;

    *info = (ei_register_info){
        &registry_of(field)->expert,
        {field->name, group, severities[field->severity], field->label, EXPFILL},
    };
    expert_register_field_array(module, info, 1);
}

static int register_protocol(const elem_field *field)
{
    char *short_name = wmem_strdup(wmem_epan_scope(), field->name);

    for (char *c = short_name; *c != '\0'; c++)
        *c = g_ascii_toupper(*c);
    return proto_register_protocol(field->label, short_name, field->name);
}

void registry_register(void)
{
    const elem_field *field;
    expert_module_t *module = NULL;
    int protocol = -1;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        registered *entry = registry_of(field);
        int *ett = &entry->ett;
        bool stock = (field->flags & ELEM_FIELD_STOCK) != 0;

        /* Borrowing Wireshark's own field makes the filters that people know match our items. */
        *entry = (registered){stock ? proto_registrar_get_id_byname(field->name) : -1, -1, EI_INIT};
        proto_register_subtree_array(&ett, 1);
        if (entry->hf > 0 || (field->flags & ELEM_FIELD_CONTENT) != 0)
            continue;
        if (field->type == ELEM_TYPE_PROTOCOL) {
            entry->hf = protocol = register_protocol(field);
            module = expert_register_protocol(protocol);
        } else if (field->type == ELEM_TYPE_DIAGNOSTIC) {
            register_diagnostic(module, field);
        } else {
            register_field(protocol, field);
        }
    }
}
