#include "impgen/saved_mail.h"

#include "content/container.h"
#include "lib/cli/cli.h"
#include "lib/cli/folder.h"
#include "lib/cli/saved_text.h"
#include "mail/mbox.h"
#include "news/batch.h"
#include "news/fields.h"

#include <errno.h>
#include <inttypes.h>

typedef struct reader {
    saved_mail_taker *take;
    void *context;
    saved_mail_taker *take_other; /* a named file that is no mail, as a whole; or NULL */
    saved_mail_taker *take_p1;    /* a file of X.400; or NULL */
    void *other_context;
    const char *file;
    GString *name; /* of the current message */
    size_t in_file;
    size_t messages;
    size_t left_out;
    int status;
} reader;

static size_t max_size(void)
{
    return (size_t)cli_limit(ELEM_OPTION_MAX_SIZE);
}

static void complain(reader *self, int status, const char *what)
{
    cli_say("%s: %s", self->name->str, what);
    self->status = MAX(self->status, status);
}

/* Counts a message. `fault` is NULL if it was taken. */
static void conclude(reader *self, char *fault)
{
    self->messages++;
    self->left_out += fault != NULL;
    if (fault != NULL)
        complain(self, EXIT_FAULTY_INPUT, fault);
    g_free(fault);
}

static char *describe_excess(void)
{
    return g_strdup_printf("it exceeds the limit of %zu octets (option --max-size)", max_size());
}

static void on_batch_event(const elem_event *event, void *context)
{
    reader *self = context;

    if (event->field == &news_content)
        conclude(self, self->take(event->value.octets, self->name->str, self->context));
    else if (event->field == &news_bad_count || event->field == &news_unknown_scheme ||
             event->field == &news_bad_compression || event->field == &news_limit)
        complain(self, EXIT_FAULTY_INPUT, event->text);
}

static void unpack_batch(reader *self, elem_octets batch)
{
    elem_decoder *decoder = elem_decoder_new(on_batch_event, self);

    cli_apply_limits(decoder);
    elem_decoder_select(decoder, NULL, false);
    elem_decoder_select(decoder, &news_content, true);
    elem_decode(decoder, ELEM_KIND_NEWS, batch.data, batch.size);
    elem_decoder_free(decoder);
}

static void on_message(const contained *message, void *context)
{
    reader *self = context;

    g_string_assign(self->name, self->file);
    if (self->in_file++ > 0 || message->is_in_mbox)
        g_string_append_printf(self->name, ": offset %zu", message->offset);
    if (message->is_too_large)
        conclude(self, describe_excess());
    else if (message->missing > 0)
        conclude(self, g_strdup_printf("the file lacks the last %" PRIu64 " octets of its mail",
                                       message->missing));
    else if (batch_scheme(message->text).size > 0)
        unpack_batch(self, message->text);
    else
        conclude(self, self->take(message->text, self->name->str, self->context));
}

/* After a fault in the input, its last message may not be whole. */
static void salvage(reader *self, container *messages)
{
    container_salvage(messages);

    span rest = container_pending(messages);

    if (rest.length > 0) {
        g_string_printf(self->name, "%s: offset %zu", self->file, rest.offset);
        conclude(self, g_strdup("the message is left out, since the file breaks off there"));
    }
}

static void split(reader *self, input *in)
{
    container *messages = container_new(true, max_size(), on_message, self);
    int status;

    self->in_file = 0;
    for (elem_octets piece; (piece = input_peek(in, 1)).size > 0; input_consume(in, piece.size))
        container_feed(messages, piece);
    if (input_fault(in, &status) != NULL) {
        salvage(self, messages);
    } else {
        container_flush(messages);
        if (self->in_file == 0)
            on_message(&(contained){.text = NO_OCTETS}, self);
    }
    container_free(messages);
}

static void take_whole(reader *self, input *in, saved_mail_taker *take)
{
    elem_octets all = input_peek(in, max_size() + 1);
    int status;

    if (all.size > max_size())
        conclude(self, describe_excess());
    else if (input_fault(in, &status) == NULL)
        conclude(self, take(all, self->file, self->other_context));
}

/* A newsreader keeps what it has posted and what it has mailed in one mbox. */
static bool may_hold_mail(input *in)
{
    elem_kind kind = input_kind(in);

    return kind == ELEM_KIND_MAIL ||
           (kind == ELEM_KIND_NEWS && mbox_preamble_of(input_peek(in, 1)).has_from);
}

/* False if it is left unread, which only a file in a folder may be. */
static bool read_input(reader *self, input *in, bool is_named)
{
    input *recoded = saved_text_recode(in, max_size());
    input *text = recoded != NULL ? recoded : in;
    bool is_ours =
        self->take_other != NULL ? may_hold_mail(text) : kind_is_saved_text((int)input_kind(text));
    bool is_p1 = self->take_p1 != NULL && input_kind(text) == ELEM_KIND_P1;
    int status;

    is_ours |= is_p1;
    g_string_assign(self->name, self->file = input_name(in));
    if (is_p1)
        take_whole(self, text, self->take_p1);
    else if (is_ours || (is_named && self->take_other == NULL))
        split(self, text);
    else if (is_named)
        take_whole(self, text, self->take_other);
    g_clear_pointer(&recoded, input_close);
    g_string_assign(self->name, self->file);
    if ((is_ours || is_named) && input_fault(in, &status) != NULL)
        complain(self, EXIT_TROUBLE, input_fault(in, &status));
    return is_ours || is_named;
}

static const char *read_in_folder(const char *path, input *in, void *context)
{
    (void)path;
    if (read_input(context, in, false))
        return NULL;
    return input_kind(in) == ELEM_KIND_NEWS ? "it is news" : saved_text_excuse(in);
}

static void read_path(reader *self, const char *path)
{
    if (is_folder(path)) {
        int status = folder_read(path, read_in_folder, self, false);

        self->status = MAX(self->status, status);
        return;
    }

    input *in = input_open(path);

    if (in == NULL)
        cli_fail("%s: %s", path, g_strerror(errno));
    read_input(self, in, true);
    input_close(in);
}

static int read_paths(reader self, const char *const *paths, size_t count)
{
    self.name = g_string_new(NULL);
    for (size_t i = 0; i < MAX(count, 1); i++)
        read_path(&self, count > 0 ? paths[i] : "-");
    if (self.left_out > 0 && self.messages > 1)
        cli_say("left out: %zu of %zu messages", self.left_out, self.messages);
    buffer_free(self.name);
    return self.status;
}

int saved_mail_read_or_p1(char **paths, size_t count, saved_mail_taker *take, void *context,
                          saved_mail_taker *take_p1, void *p1_context)
{
    return read_paths(
        (reader){.take = take, .context = context, .take_p1 = take_p1, .other_context = p1_context},
        (const char *const *)paths, count);
}

int saved_mail_read(char **paths, size_t count, saved_mail_taker *take, void *context)
{
    return saved_mail_read_or_p1(paths, count, take, context, NULL, NULL);
}

char *saved_mail_compose(GString *out, elem_octets mail, const char *name, envelope_wishes wishes)
{
    wishes.passed_over = g_string_new(NULL);

    char *fault = mule_compose(out, mail, &wishes);

    if (fault == NULL && wishes.passed_over->len > 0)
        cli_say("%s: no address, so not in the envelope: %s", name, wishes.passed_over->str);
    buffer_free(wishes.passed_over);
    return fault;
}

static char *take_as_payload(elem_octets mail, const char *name, void *context)
{
    const reader *outer = context;
    GString *payload = g_string_new(NULL);
    char *fault = saved_mail_compose(payload, mail, name, (envelope_wishes){0});
    char *result = fault != NULL ? g_strconcat(fault, "; impgen mule can give it an envelope", NULL)
                                 : outer->take(octets_of_buffer(payload), name, outer->context);

    g_free(fault);
    buffer_free(payload);
    return result;
}

int saved_mail_read_payloads(const char *path, saved_mail_taker *take, void *context)
{
    reader outer = {.take = take, .context = context};

    return read_paths((reader){.take = take_as_payload,
                               .context = &outer,
                               .take_other = take,
                               .other_context = context},
                      &path, 1);
}

void require_one_line(const char *option, const char *text)
{
    if (text != NULL && strpbrk(text, "\r\n") != NULL)
        cli_misuse("%s cannot hold a line end; impgen build can spell such input", option);
}
