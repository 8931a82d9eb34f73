/* SMTP transactions (RFC 5321, and RFC 3030 for BDAT) as a gateway to MULE meets them. */
#ifndef MAIL_SMTP_H
#define MAIL_SMTP_H

#include "base/text.h"

/*
 * Appends the commands that send an envelope and its mail. Returns NULL; or, with nothing appended,
 * why SMTP cannot carry it.
 */
const char *smtp_append_transaction(GString *out, elem_octets payload);

/* Whether a mail has a NUL, a bare CR or too long a line. */
bool smtp_needs_chunks(elem_octets mail);

/* Whether a line of an envelope can follow MAIL FROM: or RCPT TO:. */
bool smtp_line_is_sound(elem_octets line, bool is_sender);

/* Whether text begins as a client's commands do. */
bool smtp_detect(elem_octets text);

typedef struct smtp_transaction {
    GString *sender;       /* the path and its parameters; NULL before MAIL */
    GPtrArray *recipients; /* the same, as strings */
    GString *mail;
} smtp_transaction;

/* Reads a client's commands, as in a batch (RFC 2442). Set `text`, and leave the rest zero. */
typedef struct smtp_reader {
    elem_octets text;
    size_t position;
    smtp_transaction current;
    const char *fault; /* what was expected at `position` */
    bool lenient; /* for a captured session: it passes over other commands, and takes any order */
} smtp_reader;

/* Reads the next whole transaction into `current`. False at the end, or at a fault. */
bool smtp_next(smtp_reader *reader);

/* Reads one command with its data, and says whether `current` is now whole. */
bool smtp_step(smtp_reader *reader);

void smtp_reader_clear(smtp_reader *reader);

#endif
