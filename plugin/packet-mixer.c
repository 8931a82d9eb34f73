/*
 * MIXER (RFC 2156) and military headers (RFC 6477) in mail that arrives by SMTP, which only a
 * postdissector gets to see.
 *
 * It does not ask for Wireshark's imf fields, since that would build a tree for every packet.
 */
#include "base/lines.h"
#include "capture_file.h"
#include "content/whole_mail.h"
#include "dissectors.h"
#include "lower_layers.h"
#include "mixer/fields.h"
#include "mixer/mixer.h"
#include "mmhs/mmhs.h"
#include "registry.h"

static int imf_protocol;
static int smtp_protocol;
static dissector_handle_t after_smtp_handle;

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

static void report_mail(elem_decoder *decoder, elem_octets mail, const void *context _U_)
{
    mixer_show(decoder, mail, NO_OCTETS, mail);
    mmhs_show(decoder, mail, mail);
}

/* Draws the mail in what SMTP was given, if that has the line that ends one. */
static bool draw_dotted(tvbuff_t *data, packet_info *pinfo, proto_tree *tree)
{
    elem_octets all = data != NULL ? octets_of_tvb(data) : NO_OCTETS;

    for (size_t at = text_line_at(all, 0).next; at < all.size; at = text_line_at(all, at).next) {
        if (octets_are(octets_at(all, text_line_at(all, at).content), ".")) {
            capture_file_draw_with(report_mail, tvb_new_subset_length(data, 0, (int)at), pinfo,
                                   tree);
            return true;
        }
    }
    return false;
}

/*
 * SMTP's dissector gives a buffer of its own to each mail that it puts together. After
 * Wireshark 4.0, a mail that came in one piece stays in what carried it: a TLS record, or TCP's
 * data.
 */
static int dissect_after_smtp(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree,
                              void *data _U_)
{
    static const char *const carriers[] = {"Reassembled TLS", "Decrypted TLS", "Reassembled TCP"};
    bool found = false;

    if (capture_file_tracker() == NULL)
        return 0;
    for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
        if (source_is_named(link->data, "Reassembled SMTP")) {
            capture_file_draw_with(report_mail, get_data_source_tvb(link->data), pinfo, tree);
            found = true;
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(carriers) && !found; i++) {
        for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
            if (source_is_named(link->data, carriers[i]))
                found |= draw_dotted(get_data_source_tvb(link->data), pinfo, tree);
        }
    }
    if (!found)
        draw_dotted(find_tcp_data(pinfo), pinfo, tree);
    return 0;
}

void mixer_after_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    if (has_mail_by_smtp(pinfo))
        call_dissector_only(after_smtp_handle, tvb, pinfo, tree, NULL);
}

static void report_whole_mail(elem_decoder *decoder, elem_octets mail, const void *context _U_)
{
    whole_mail_show_alone(decoder, mail, NULL);
}

/* For a mail by itself, as in an exported PDU. */
static int dissect_mixer(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (capture_file_tracker() == NULL)
        return 0;
    col_set_str(pinfo->cinfo, COL_PROTOCOL, "MIXER");
    capture_file_draw_with(report_whole_mail, tvb, pinfo, tree);
    return (int)tvb_captured_length(tvb);
}

void mixer_dissector_handoff(void)
{
    int protocol = registry_of(&mixer_protocol)->hf;

    imf_protocol = proto_get_id_by_filter_name("imf");
    smtp_protocol = proto_get_id_by_filter_name("smtp");
    register_dissector("mixer", dissect_mixer, protocol);
    after_smtp_handle = register_dissector("mixer.smtp", dissect_after_smtp, protocol);
}
