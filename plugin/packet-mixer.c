/*
 * MIXER (RFC 2156) in mail that arrives by SMTP, which only a postdissector gets to see.
 *
 * It does not ask for Wireshark's imf fields, since that would build a tree for every packet.
 */
#include "base/lines.h"
#include "capture_file.h"
#include "dissectors.h"
#include "mixer/fields.h"
#include "mixer/mixer.h"
#include "registry.h"

#define TCP_HEADER_SIZE 20
#define TCP_DATA_OFFSET 12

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

static bool is_named(const struct data_source *source, const char *start)
{
    char *name = get_data_source_description(source);
    bool matches = g_str_has_prefix(name, start);

    wmem_free(NULL, name);
    return matches;
}

/* The last thing that a layer put together or decrypted, or else the frame. */
static const struct data_source *innermost_source(const packet_info *pinfo)
{
    const struct data_source *found = pinfo->data_src->data;

    for (const GSList *link = pinfo->data_src; link != NULL; link = link->next) {
        if (is_named(link->data, "Reassembled ") || is_named(link->data, "Decrypted "))
            found = link->data;
    }
    return found;
}

/* Where the data begins, if `all` has this packet's TCP header, which opens with the two ports. */
static size_t after_tcp_header(elem_octets all, const packet_info *pinfo)
{
    for (size_t end = all.size; end >= TCP_HEADER_SIZE; end--) {
        const uint8_t *header = all.data + end - TCP_HEADER_SIZE;

        if (get_u16(header) == pinfo->srcport && get_u16(header + 2) == pinfo->destport)
            return end - TCP_HEADER_SIZE + (size_t)(header[TCP_DATA_OFFSET] >> 4) * 4;
    }
    return 0;
}

/*
 * SMTP's dissector gives a data source to each mail that it puts together. After Wireshark 4.0,
 * a mail that came in one piece stays in what carried it, and no function says where.
 */
static tvbuff_t *find_mail(const packet_info *pinfo)
{
    const struct data_source *source = innermost_source(pinfo);
    tvbuff_t *tvb = get_data_source_tvb(source);

    if (is_named(source, "Reassembled SMTP"))
        return tvb;

    elem_octets all = octets_of_tvb(tvb);
    size_t start = after_tcp_header(all, pinfo);

    for (size_t at = start; at < all.size; at = text_line_at(all, at).next) {
        if (at > start && octets_are(octets_at(all, text_line_at(all, at).content), "."))
            return tvb_new_subset_length(tvb, (int)start, (int)(at - start));
    }
    return NULL;
}

static void report_mail(elem_decoder *decoder, elem_octets mail, const void *context _U_)
{
    mixer_show(decoder, mail, NO_OCTETS, mail);
}

static int dissect_mixer(tvbuff_t *tvb _U_, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    if (!has_mail_by_smtp(pinfo) || capture_file_tracker() == NULL)
        return 0;

    tvbuff_t *mail = find_mail(pinfo);

    if (mail != NULL)
        capture_file_draw_with(report_mail, mail, pinfo, tree);
    return 0;
}

void mixer_dissector_handoff(void)
{
    imf_protocol = proto_get_id_by_filter_name("imf");
    smtp_protocol = proto_get_id_by_filter_name("smtp");
    register_postdissector(
        register_dissector("mixer", dissect_mixer, registry_of(&mixer_protocol)->hf));
}
