#include "impgen/receive/inbox.h"

#include "lib/cli/cli.h"
#include "mule/cdt.h"
#include "x400/p1.h"

inbox inbox_open(const char *path)
{
    inbox self = {.folder =
                      spool_open(path, (const char *const[]){NULL}, "receiver", SPOOL_MARK_SECONDS),
                  .decoder = elem_decoder_new(NULL, NULL)};

    cli_apply_limits(self.decoder);
    return self;
}

void inbox_close(inbox *self)
{
    elem_decoder_free(self->decoder);
    spool_close(&self->folder);
}

static void tell(const pmul_sending *name, const char *fate, const char *detail)
{
    GString *source = g_string_new(NULL);

    text_append_ipv4(source, name->source);
    cli_say("message %u of %s %s%s", name->message, source->str, fate, detail);
    buffer_free(source);
}

/* Why CompressedData is stored as it came, or NULL if it is inflated. */
static const char *obstacle_of(const cdt *opened)
{
    if (opened->fault != NULL)
        return "is damaged CompressedData";
    if (!cdt_uses_zlib(opened))
        return "is not compressed with zlib";
    if (opened->payload.status == INFLATE_TOO_LARGE)
        return "would inflate past --max-size";
    return cdt_is_whole(opened) ? NULL : "has a damaged zlib stream";
}

/* Senders use Message IDs again, so the content is part of what makes a repeat. */
static char *file_name_of(const pmul_sending *name, elem_octets content, const char *extension)
{
    GString *file = g_string_new(NULL);
    char *digest = spool_digest_name(content, NO_OCTETS, extension);

    text_append_ipv4(file, name->source);
    g_string_append_printf(file, "-%u-%s", name->message, digest);
    g_free(digest);
    return g_string_free(file, FALSE);
}

bool inbox_store(void *context, const pmul_sending *name, elem_octets message)
{
    inbox *self = context;
    cdt opened = {0};
    const char *obstacle = NULL;
    elem_octets content = message;

    if (cdt_detect(message)) {
        cdt_open(&opened, self->decoder, message);
        obstacle = obstacle_of(&opened);
        content = obstacle == NULL ? cdt_payload(&opened) : message;
    }

    const char *extension = p1_detect(content) ? "p1" : "bin";

    if (obstacle != NULL)
        extension = "cdt";
    else if (cdt_holds(&opened, CONTENT_MULE))
        extension = "mule";

    char *file = file_name_of(name, content, extension);
    bool is_repeat;
    int error = spool_write_once(&self->folder, ".", file, content, &is_repeat);

    if (error == 0 && !is_repeat && obstacle != NULL)
        tell(name, obstacle, ", and is not inflated");
    if (error != 0)
        tell(name, "is not acknowledged: it could not be stored: ", g_strerror(error));
    else
        tell(name, is_repeat ? "was stored before as " : "is stored as ", file);
    self->stored += error == 0 && !is_repeat;
    self->repeats += error == 0 && is_repeat;
    self->unacknowledged += error != 0;
    g_free(file);
    cdt_clear(&opened);
    return error == 0;
}

void inbox_expire(inbox *self)
{
    int error = spool_expiry_is_due(&self->folder) ? spool_expire(&self->folder) : 0;

    if (error != 0)
        cli_say("cannot remove old marks from %s: %s", self->folder.path, g_strerror(error));
}

void inbox_abandon(void *context, const pmul_sending *name, abandonment reason)
{
    static const char *const reasons[] = {
        [ABANDONED_BY_SENDER] = "its sender has ended it",
        [ABANDONED_FOR_REUSE] = "another message has come with its ID",
        [ABANDONED_FOR_SIZE] = "it is larger than --max-size",
        [ABANDONED_FOR_ROOM] = "it was dropped at --max-state",
        [ABANDONED_AT_END] = "it is incomplete",
    };

    ((inbox *)context)->unacknowledged++;
    tell(name, "is not acknowledged: ", reasons[reason]);
}
