/*
 * The packets, comments and mails that may go into the file of -w. They wait in temporary files
 * until the end, when it is known which are wanted.
 */
#ifndef IMPDUMP_EXPORT_EXCERPT_H
#define IMPDUMP_EXPORT_EXCERPT_H

#include "impdump/export/belonging.h"
#include "impdump/print/printer.h"

typedef struct excerpt excerpt;

excerpt *excerpt_new(void);

/* Packets come in the order of their frames. Comments and mails may be about any. */
void excerpt_add_packet(excerpt *self, const captured *packet, uint32_t frame);

/* `comments` are lines for the scene's frame, and for the `mail`, which may be empty. */
void excerpt_add_note(excerpt *self, const scene *at, claim owner, bool is_message,
                      elem_octets comments, elem_octets mail);

typedef struct excerpt_counts {
    uint64_t mails_cut;   /* to the longest packet that Wireshark reads */
    uint64_t not_written; /* wanted messages that are no mail and in no packet */
} excerpt_counts;

/* Writes what is wanted to the output as pcapng, and frees the excerpt. */
excerpt_counts excerpt_finish(excerpt *self, const belonging *wanted);

#endif
