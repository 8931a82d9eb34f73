#include "content.h"

#include "base/text.h"
#include "imp/fields.h"
#include "mail/fields.h"
#include "mule/fields.h"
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
} document_list;

static int export_tap;
static dissector_handle_t imf_handle;
static dissector_handle_t p1_handle;

static tap_packet_status export_documents(void *objects, packet_info *pinfo, epan_dissect_t *edt,
                                          const void *data, tap_flags_t flags)
{
    export_object_list_t *list = objects;
    unsigned number = 0;

    (void)edt;
    (void)flags;
    for (const document *item = ((const document_list *)data)->first; item != NULL;
         item = item->next) {
        export_object_entry_t *entry = g_new(export_object_entry_t, 1);

        *entry = (export_object_entry_t){
            .pkt_num = pinfo->num,
            .hostname = g_strdup(item->recipient),
            .content_type = g_strdup(item->media_type),
            .filename =
                g_strdup_printf("document-%u-%u.%s", pinfo->num, ++number,
                                strcmp(item->media_type, "text/plain") == 0 ? "txt" : "elements"),
            .payload_len = item->data.size,
            .payload_data = g_memdup2(item->data.data, item->data.size),
        };
        list->add_entry(list->gui_data, entry);
    }
    return TAP_PACKET_REDRAW;
}

void content_register(void)
{
    export_tap = register_export_object(registry_of(&imp_protocol)->hf, export_documents, NULL);
}

void content_handoff(void)
{
    int mule = registry_of(&mule_protocol)->hf;

    imf_handle = find_dissector_add_dependency("imf", mule);
    p1_handle = dissector_get_string_handle(find_dissector_table("ber.syntax"), "P1 Message");
}

bool content_is_exporting(void)
{
    return have_tap_listener(export_tap);
}

static void queue_document(const elem_event *event, packet_info *pinfo)
{
    int imp = registry_of(&imp_protocol)->hf;
    document_list *list = p_get_proto_data(pinfo->pool, pinfo, imp, 0);
    elem_octets data = event->value.octets;
    document *item = wmem_new(pinfo->pool, document);

    if (list == NULL) {
        list = wmem_new(pinfo->pool, document_list);
        *list = (document_list){NULL, &list->first};
        p_add_proto_data(pinfo->pool, pinfo, imp, 0, list);
        tap_queue_packet(export_tap, pinfo, list);
    }
    *item = (document){
        .data = octets_of(wmem_memdup(pinfo->pool, data.data, data.size), data.size),
        .recipient = wmem_strdup(pinfo->pool, event->label),
        .media_type = event->text,
    };
    *list->last = item;
    list->last = &item->next;
}

/* A fault in the content is that dissector's to show, and must not hide what we have yet to. */
static void call_quietly(dissector_handle_t handle, tvbuff_t *tvb, packet_info *pinfo,
                         proto_tree *tree)
{
    gboolean writable = col_get_writable(pinfo->cinfo, -1);
    const char *protocol = pinfo->current_proto;

    col_set_writable(pinfo->cinfo, -1, FALSE);
    TRY
    {
        call_dissector(handle, tvb, pinfo, tree);
    }
    CATCH_ALL
    {
        show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
    col_set_writable(pinfo->cinfo, -1, writable);
    pinfo->current_proto = protocol;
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

bool content_hand_on(const elem_event *event, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    bool is_mail = event->field == &mail_content;
    dissector_handle_t handle = is_mail ? imf_handle : p1_handle;

    if (event->field == &imp_document_content) {
        queue_document(event, pinfo);
        return false;
    }
    if (handle == NULL || event->length == 0)
        return false;
    /* Without a tree, Export Objects still gets the mail, and libelem shows its headers. */
    if (is_mail && !fits_the_tree(event->value.octets))
        tree = NULL;
    call_quietly(handle, tvb_new_subset_length(tvb, (int)event->offset, (int)event->length), pinfo,
                 tree);
    /* Wireshark finds no headers in a mail with bare LF line ends. */
    return is_mail && tree != NULL && !text_line_at(event->value.octets, 0).bare_lf;
}
