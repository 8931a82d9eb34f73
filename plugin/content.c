#include "content.h"

#include "base/lines.h"
#include "calling.h"
#include "imp/fields.h"
#include "mail/fields.h"
#include "mail/mime.h"
#include "mixer/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "registry.h"

enum {
    MAIL_ITEM_SHARE = 8
};

/* The documents of one packet. They go to the tap together, since its queue is short. */
typedef struct document {
    struct document *next;
    elem_octets data;
    const char *recipient;
    const char *media_type;
} document;

typedef struct document_list {
    document *first;
    document **last;
    const struct exporter *to;
} document_list;

/* The contents that have an entry of their own in Export Objects. */
typedef struct exporter {
    const elem_field *protocol;
    const elem_field *content;
    const char *stem;   /* of the files' names */
    const char *suffix; /* of those that are not text */
    int tap;
} exporter;

static exporter exporters[] = {
    {&imp_protocol, &imp_document_content, "document", "elements", 0},
    {&news_protocol, &news_content, "article", "txt", 0},
    {&mule_protocol, &mule_other_content, "content", "bin", 0},
};

static dissector_handle_t imf_handle;
static dissector_handle_t p1_handle;

static tap_packet_status export_documents(void *objects, packet_info *pinfo, epan_dissect_t *edt,
                                          const void *data, tap_flags_t flags)
{
    export_object_list_t *list = objects;
    const document_list *documents = data;
    unsigned number = 0;

    (void)edt;
    (void)flags;
    for (const document *item = documents->first; item != NULL; item = item->next) {
        export_object_entry_t *entry = g_new(export_object_entry_t, 1);

        *entry = (export_object_entry_t){
            .pkt_num = pinfo->num,
            .hostname = g_strdup(item->recipient),
            .content_type = g_strdup(item->media_type),
            .filename = g_strdup_printf(
                "%s-%u-%u.%s", documents->to->stem, pinfo->num, ++number,
                g_str_has_prefix(item->media_type, "application/") ? documents->to->suffix : "txt"),
            .payload_len = item->data.size,
            .payload_data = g_memdup2(item->data.data, item->data.size),
        };
        list->add_entry(list->gui_data, entry);
    }
    return TAP_PACKET_REDRAW;
}

void content_register(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(exporters); i++)
        exporters[i].tap =
            register_export_object(registry_of(exporters[i].protocol)->hf, export_documents, NULL);
}

void content_handoff(void)
{
    int mule = registry_of(&mule_protocol)->hf;

    imf_handle = find_dissector_add_dependency("imf", mule);
    p1_handle = dissector_get_string_handle(find_dissector_table("ber.syntax"), "P1 Message");
}

static const exporter *exporter_of(const elem_field *content)
{
    for (size_t i = 0; i < G_N_ELEMENTS(exporters); i++) {
        if (exporters[i].content == content)
            return &exporters[i];
    }
    return NULL;
}

void content_select(elem_decoder *decoder)
{
    for (size_t i = 0; i < G_N_ELEMENTS(exporters); i++)
        elem_decoder_select(decoder, exporters[i].content, have_tap_listener(exporters[i].tap));
    elem_decoder_select(decoder, &imp_bag_content, false);
    elem_decoder_select(decoder, &imp_document_mail, false);
    elem_decoder_select(decoder, &mule_payload, false);
    elem_decoder_select(decoder, &mixer_p1_payload, false);
}

static void queue_document(const exporter *to, const elem_event *event, packet_info *pinfo)
{
    int protocol = registry_of(to->protocol)->hf;
    document_list *list = p_get_proto_data(pinfo->pool, pinfo, protocol, 0);
    elem_octets data = event->value.octets;
    document *item = wmem_new(pinfo->pool, document);

    if (list == NULL) {
        list = wmem_new(pinfo->pool, document_list);
        *list = (document_list){NULL, &list->first, to};
        p_add_proto_data(pinfo->pool, pinfo, protocol, 0, list);
        tap_queue_packet(to->tap, pinfo, list);
    }
    *item = (document){
        .data = octets_of(wmem_memdup(pinfo->pool, data.data, data.size), data.size),
        .recipient = wmem_strdup(pinfo->pool, event->label != NULL ? event->label : ""),
        .media_type = event->text,
    };
    *list->last = item;
    list->last = &item->next;
}

/* Wireshark makes a few items of each line and each address, and gives up on too many. */
static bool fits_the_tree(elem_octets mail)
{
    size_t room = prefs.gui_max_tree_items / MAIL_ITEM_SHARE;
    size_t parts = 0;

    for (size_t i = 0; mail.size > room && i < mail.size; i++)
        parts += mail.data[i] == '\n' || mail.data[i] == '\r' || mail.data[i] == ',';
    return parts <= room;
}

/*
 * Wireshark offers a mail to Export Objects only once the dissector of its body has returned. So
 * after a fault there, this has it read the mail again without that one.
 */
static void export_mail_alone(tvbuff_t *tvb, elem_octets mail, packet_info *pinfo)
{
    elem_octets type = mime_type_of(mail);
    char *name = g_ascii_strdown((const char *)type.data, (gssize)type.size);
    dissector_handle_t body = dissector_get_string_handle(find_dissector_table("media_type"), name);
    int protocol = is_usable(body) ? dissector_handle_get_protocol_index(body) : -1;

    g_free(name);
    if (protocol < 0 || !proto_can_toggle_protocol(protocol) ||
        !have_tap_listener(find_tap_id("imf_eo")))
        return;
    proto_set_decoding(protocol, FALSE);
    call_quietly(imf_handle, tvb, pinfo, NULL);
    proto_set_decoding(protocol, TRUE);
}

bool content_hand_on(const elem_event *event, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    bool is_mail = event->field == &mail_content;
    dissector_handle_t handle = is_mail ? imf_handle : p1_handle;

    if (exporter_of(event->field) != NULL) {
        queue_document(exporter_of(event->field), event, pinfo);
        return false;
    }
    if (!is_usable(handle) || event->length == 0)
        return false;
    /* Without a tree, Export Objects still gets the mail, and libelem shows its headers. */
    if (is_mail && !fits_the_tree(event->value.octets))
        tree = NULL;
    tvb = tvb_new_subset_length(tvb, (int)event->offset, (int)event->length);
    if (!call_quietly(handle, tvb, pinfo, tree) && is_mail)
        export_mail_alone(tvb, event->value.octets, pinfo);
    /* Wireshark finds no headers in a mail with bare LF line ends. */
    return is_mail && tree != NULL && !text_line_at(event->value.octets, 0).bare_lf;
}
