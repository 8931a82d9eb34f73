#include "impdump/export/excerpt.h"

#include "impdump/export/pcapng_writer.h"
#include "lib/cli/scratch.h"

/* In its file, each is followed by its octets. */
typedef struct packet_header {
    int64_t time;
    uint64_t size;
    uint64_t missing;
    uint64_t frame;
    uint32_t link_type;
    uint32_t interface;
} packet_header;

typedef struct mail_header {
    int64_t time;
    uint64_t missing;
    endpoints ends;
} mail_header;

/* Its comments are at `offset`, and any mail with its header follows them. */
typedef struct note {
    uint64_t offset;
    uint32_t frame;
    uint32_t comment_size;
    uint32_t mail_size;
    claim owner;
    bool is_message;
} note;

struct excerpt {
    FILE *packets;
    uint64_t packets_size;
    FILE *texts;
    GArray *notes;
    /* For writing. */
    const belonging *wanted;
    pcapng_writer writer;
    guint next; /* note */
    GString *comments;
    GString *data;
    excerpt_counts counts;
};

excerpt *excerpt_new(void)
{
    excerpt *self = g_new(excerpt, 1);

    *self = (excerpt){.packets = scratch_open(),
                      .texts = scratch_open(),
                      .notes = g_array_new(FALSE, FALSE, sizeof(note)),
                      .comments = g_string_new(NULL),
                      .data = g_string_new(NULL)};
    return self;
}

void excerpt_add_packet(excerpt *self, const captured *packet, uint32_t frame)
{
    packet_header header = {packet->time, packet->frame.data.size, packet->frame.missing,
                            frame,        packet->link_type,       packet->interface};

    scratch_append(self->packets, octets_of(&header, sizeof header));
    self->packets_size = scratch_append(self->packets, packet->frame.data) + header.size;
}

void excerpt_add_note(excerpt *self, const scene *at, claim owner, bool is_message,
                      elem_octets comments, elem_octets mail)
{
    elem_octets kept = octets_at(mail, (span){0, LONGEST_EXPORTED});
    mail_header header = {at->packet.time, mail.size - kept.size, at->ends};
    note added = {.offset = scratch_append(self->texts, comments),
                  .frame = at->packet.frame,
                  .comment_size = (uint32_t)comments.size,
                  .mail_size = (uint32_t)kept.size,
                  .owner = owner,
                  .is_message = is_message};

    if (kept.size > 0) {
        scratch_append(self->texts, octets_of(&header, sizeof header));
        scratch_append(self->texts, kept);
    }
    g_array_append_val(self->notes, added);
}

/* A message's comments come first, since older versions of Wireshark show only one. */
static gint compare_notes(gconstpointer a, gconstpointer b)
{
    const note *left = a;
    const note *right = b;

    return left->frame != right->frame ? (left->frame > right->frame) - (left->frame < right->frame)
                                       : right->is_message - left->is_message;
}

static const note *note_at(const excerpt *self, guint index, uint64_t last_frame)
{
    const note *found = index < self->notes->len ? &g_array_index(self->notes, note, index) : NULL;

    return found != NULL && found->frame <= last_frame ? found : NULL;
}

static void write_mail(excerpt *self, const note *about)
{
    mail_header header;

    scratch_read(self->texts, about->offset, about->comment_size, self->comments);
    scratch_read(self->texts, about->offset + about->comment_size, sizeof header + about->mail_size,
                 self->data);
    memcpy(&header, self->data->str, sizeof header);
    if (header.missing > 0) {
        self->counts.mails_cut++;
        g_string_append_printf(self->comments, "Only the first %u octets of the mail are here\n",
                               about->mail_size);
    }
    pcapng_write_exported(
        &self->writer, "imf", header.time, &header.ends,
        (slice){octets_from(octets_of_buffer(self->data), sizeof header), (size_t)header.missing},
        octets_of_buffer(self->comments));
}

/* Passes the notes up to a frame. Unless that was `written`, only their mails can be saved. */
static void write_mails(excerpt *self, uint64_t last_frame, bool written)
{
    for (const note *one; (one = note_at(self, self->next, last_frame)) != NULL; self->next++) {
        if (one->mail_size > 0)
            write_mail(self, one);
        else
            self->counts.not_written += !written && one->is_message && one->owner.is_chosen;
    }
}

static void write_packet(excerpt *self, const packet_header *header, uint64_t offset)
{
    const note *one;

    g_string_truncate(self->comments, 0);
    for (guint i = self->next; (one = note_at(self, i, header->frame)) != NULL; i++) {
        if (belonging_wants(self->wanted, one->owner))
            append_octets(self->comments,
                          octets_of_buffer(scratch_read(self->texts, one->offset, one->comment_size,
                                                        self->data)));
    }
    /* Comments name frames by the numbers that they had. */
    text_append_uint(g_string_append(self->comments, "Frame "), header->frame);
    g_string_append(self->comments, " of the input\n");
    scratch_read(self->packets, offset, (size_t)header->size, self->data);
    pcapng_write_packet(
        &self->writer,
        &(captured){.link_type = header->link_type,
                    .time = header->time,
                    .frame = {octets_of_buffer(self->data), (size_t)header->missing},
                    .interface = header->interface},
        octets_of_buffer(self->comments));
}

excerpt_counts excerpt_finish(excerpt *self, const belonging *wanted)
{
    packet_header header;

    self->wanted = wanted;
    g_array_sort(self->notes, compare_notes);
    pcapng_writer_init(&self->writer);
    for (uint64_t offset = 0; offset < self->packets_size; offset += sizeof header + header.size) {
        memcpy(&header, scratch_read(self->packets, offset, sizeof header, self->data)->str,
               sizeof header);
        if (!belonging_wants_frame(wanted, (uint32_t)header.frame))
            continue;
        write_mails(self, header.frame - 1, false);
        write_packet(self, &header, offset + sizeof header);
        write_mails(self, header.frame, true);
    }
    write_mails(self, UINT64_MAX, false);
    pcapng_writer_clear(&self->writer);

    excerpt_counts counts = self->counts;

    scratch_close(self->packets);
    scratch_close(self->texts);
    g_array_unref(self->notes);
    buffer_free(self->comments);
    buffer_free(self->data);
    g_free(self);
    return counts;
}
