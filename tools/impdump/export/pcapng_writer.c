/* The format is that of draft-ietf-opsawg-pcapng, here always with the high octet first. */
#include "impdump/export/pcapng_writer.h"

#include "base/text.h"
#include "lib/capture/pcapng.h"
#include "lib/cli/output.h"

enum {
    OPTION_END = 0,
    OPTION_COMMENT = 1,
    OPTION_APPLICATION = 4,
    LONGEST_COMMENT = 2000,
    MOST_COMMENT_OCTETS = 100000, /* on one packet; Wireshark refuses a block of much more */
    LINK_EXPORTED_PDU = 252,
    TAG_DISSECTOR = 12,
    TAG_IPV4_SOURCE = 20, /* each is followed by the destination's */
    TAG_IPV6_SOURCE = 22
};

static size_t padded(size_t size)
{
    return (size + 3) / 4 * 4;
}

static void append_padded(GString *out, elem_octets data)
{
    append_octets(out, data);
    append_number(out, 0, padded(data.size) - data.size);
}

static void append_option(GString *out, unsigned code, elem_octets value)
{
    append_number(out, code, 2);
    append_number(out, value.size, 2);
    append_padded(out, value);
}

static void end_block(const pcapng_writer *self, uint32_t type)
{
    GString *out = output_buffer();

    append_option(self->block, OPTION_END, NO_OCTETS);
    append_number(out, type, 4);
    append_number(out, self->block->len + BLOCK_FRAME, 4);
    append_octets(out, octets_of_buffer(self->block));
    append_number(out, self->block->len + BLOCK_FRAME, 4);
    g_string_truncate(self->block, 0);
    output_pace();
}

static uint32_t interface_for(const pcapng_writer *self, uint32_t link_type, uint32_t former)
{
    static const uint8_t nanoseconds = 9;
    uint64_t key = (uint64_t)link_type << 32 | former;
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(self->interfaces, &key));

    if (number != 0)
        return number - 1;
    number = g_hash_table_size(self->interfaces) + 1;
    g_hash_table_insert(self->interfaces, g_memdup2(&key, sizeof key), GUINT_TO_POINTER(number));
    append_number(self->block, link_type, 2);
    append_number(self->block, 0, 2);
    append_number(self->block, LONGEST_PACKET, 4);
    append_option(self->block, OPTION_RESOLUTION, octets_of(&nanoseconds, 1));
    end_block(self, BLOCK_INTERFACE);
    return number - 1;
}

void pcapng_writer_init(pcapng_writer *self)
{
    *self = (pcapng_writer){g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                            g_string_new(NULL)};
    append_number(self->block, BYTE_ORDER_MAGIC, 4);
    append_number(self->block, 0x00010000, 4); /* version 1.0 */
    append_number(self->block, UINT64_MAX, 8); /* the section's length is not given */
    append_option(self->block, OPTION_APPLICATION, octets_of_string("impdump " ELEM_VERSION));
    end_block(self, PCAPNG_SECTION);
}

void pcapng_writer_clear(pcapng_writer *self)
{
    /* libpcap refuses a file without an interface, though it has no packets. */
    if (g_hash_table_size(self->interfaces) == 0)
        interface_for(self, LINK_ETHERNET, 0);
    g_hash_table_destroy(self->interfaces);
    buffer_free(self->block);
}

static void append_comments(GString *out, elem_octets lines)
{
    GString *comment = g_string_new(NULL);
    size_t start = out->len;
    size_t left_out = 0;

    for (size_t offset = 0, end; offset < lines.size; offset = end + 1) {
        end = octets_find(lines, offset, '\n');
        if (out->len - start > MOST_COMMENT_OCTETS) {
            left_out++;
            continue;
        }
        text_abridge(g_string_truncate(comment, 0), octets_at(lines, span_between(offset, end)),
                     TEXT_DISPLAY, LONGEST_COMMENT);
        append_option(out, OPTION_COMMENT, octets_of_buffer(comment));
    }
    /* Of very many, the caller has not gathered all. */
    if (left_out > 0) {
        g_string_printf(comment, "Comments for which there is no room: at least %zu", left_out);
        append_option(out, OPTION_COMMENT, octets_of_buffer(comment));
    }
    buffer_free(comment);
}

void pcapng_write_packet(pcapng_writer *self, const captured *packet, elem_octets comments)
{
    elem_octets data = octets_at(packet->frame.data, (span){0, LONGEST_PACKET});
    uint32_t interface = interface_for(self, packet->link_type, packet->interface);

    append_number(self->block, interface, 4);
    append_number(self->block, (uint64_t)MAX(packet->time, 0), 8);
    append_number(self->block, data.size, 4);
    append_number(self->block, MIN(packet->frame.data.size + packet->frame.missing, UINT32_MAX), 4);
    append_padded(self->block, data);
    append_comments(self->block, comments);
    end_block(self, BLOCK_PACKET);
}

/* Unlike an option's, the length of a tag counts its padding. */
static void append_tag(GString *out, unsigned tag, elem_octets value)
{
    append_number(out, tag, 2);
    append_number(out, padded(value.size), 2);
    append_padded(out, value);
}

void pcapng_write_exported(pcapng_writer *self, const char *dissector, int64_t time,
                           const endpoints *ends, slice data, elem_octets comments)
{
    unsigned source_tag = ends->address_size == 4 ? TAG_IPV4_SOURCE : TAG_IPV6_SOURCE;
    GString *frame = g_string_new(NULL);

    append_tag(frame, TAG_DISSECTOR, octets_of_string(dissector));
    if (ends->address_size != 0) {
        append_tag(frame, source_tag, octets_of(ends->source, ends->address_size));
        append_tag(frame, source_tag + 1, octets_of(ends->destination, ends->address_size));
    }
    append_tag(frame, OPTION_END, NO_OCTETS);
    append_octets(frame, data.data);
    pcapng_write_packet(self,
                        &(captured){.link_type = LINK_EXPORTED_PDU,
                                    .time = time,
                                    .frame = {octets_of_buffer(frame), data.missing}},
                        comments);
    buffer_free(frame);
}
