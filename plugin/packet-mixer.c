/*
 * MIXER (RFC 2156) in mail that arrives by SMTP, which only a postdissector gets to see.
 *
 * It does not ask for Wireshark's imf fields, since that would build a tree for every packet.
 */
#include "capture_file.h"
#include "dissectors.h"
#include "mixer/fields.h"
#include "mixer/mixer.h"
#include "registry.h"

static int imf_protocol;
static int smtp_protocol;

static bool has_mail_by_smtp(const packet_info *pinfo)
{
    bool after_smtp = false;

    for (wmem_list_frame_t *layer = wmem_list_head(pinfo->layers); layer != NULL;
         layer = wmem_list_frame_next(layer)) {
        int protocol = GPOINTER_TO_INT(wmem_list_frame_data(layer));

        if (after_smtp && protocol == imf_protocol)
            return true;
        after_smtp = protocol == smtp_protocol;
    }
    return false;
}

/* SMTP's dissector gives each mail that it puts together a data source of this name. */
static bool is_reassembled_mail(const struct data_source *source)
{
    char *name = get_data_source_description(source);
    bool is_mail = g_str_has_prefix(name, "Reassembled SMTP");

    wmem_free(NULL, name);
    return is_mail;
}

static void report_mail(elem_decoder *decoder, elem_octets mail, const void *context _U_)
{
    mixer_show(decoder, mail, NO_OCTETS, mail);
}

static int dissect_mixer(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (!has_mail_by_smtp(pinfo) || capture_file_tracker() == NULL)
        return 0;
    for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
        if (is_reassembled_mail(link->data))
            capture_file_draw_with(report_mail, get_data_source_tvb(link->data), pinfo, tree);
    }
    return 0;
}

void mixer_dissector_handoff(void)
{
    imf_protocol = proto_get_id_by_filter_name("imf");
    smtp_protocol = proto_get_id_by_filter_name("smtp");
    register_postdissector(
        register_dissector("mixer", dissect_mixer, registry_of(&mixer_protocol)->hf));
}
