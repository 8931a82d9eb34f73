#include "lib/cli/input.h"

#include "lib/cli/cli.h"
#include "lib/cli/decompress.h"
#include "lib/cli/output.h"
#include "lib/cli/progress.h"
#include "lib/cli/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE = 1 << 17,
    LAST_WORDS_US = 2 * G_USEC_PER_SEC,
    LAST_WORDS_PAUSE_MS = 300
};

struct input {
    const char *name;
    int fd;
    uint64_t file_size; /* 0 unless it is a regular file */
    uint64_t file_read;
    uint8_t *buffer;
    size_t room;
    size_t start;
    size_t end;
    gint64 deadline; /* set after an interrupt */
    bool finished;
    const char *fault;
    int status;
    bool abandoned;
    decompressor *unpacker; /* NULL unless it is compressed */
    uint8_t *packed;
    elem_octets unread; /* of `packed` */
};

static size_t stop(input *in, const char *fault, int status)
{
    in->finished = true;
    if (in->fault == NULL) {
        in->fault = fault;
        in->status = status;
    }
    return 0;
}

/* Ctrl-C also ends what writes to a pipe, which may yet flush. That is read, for a short time. */
static bool has_last_words(input *in)
{
    if (in->deadline == 0)
        in->deadline = g_get_monotonic_time() + LAST_WORDS_US;
    return in->file_size == 0 && g_get_monotonic_time() < in->deadline &&
           poll(&(struct pollfd){.fd = in->fd, .events = POLLIN}, 1, LAST_WORDS_PAUSE_MS) > 0;
}

/* Whoever made a pipe may have set it not to block. */
static bool is_worth_retrying(const input *in)
{
    if (errno != EAGAIN)
        return errno == EINTR;
    poll(&(struct pollfd){.fd = in->fd, .events = POLLIN}, 1, -1);
    return true;
}

static size_t read_file(input *in, uint8_t *to, size_t room)
{
    ssize_t got;

    if (in->file_size == 0)
        output_flush();
    else
        progress_show("%u%% of %s",
                      (unsigned)(MIN(in->file_read, in->file_size) * 100 / in->file_size),
                      in->name);
    do {
        if (cli_interrupted() && !has_last_words(in))
            return stop(in, NULL, EXIT_DONE);
        got = read(in->fd, to, room);
    } while (got < 0 && is_worth_retrying(in));
    if (got <= 0)
        return stop(in, got < 0 ? g_strerror(errno) : NULL, EXIT_TROUBLE);
    in->file_read += (uint64_t)got;
    return (size_t)got;
}

static size_t read_packed(input *in, uint8_t *to, size_t room)
{
    size_t size;

    while ((size = decompress(in->unpacker, &in->unread, to, room)) == 0 && !in->finished) {
        if (decompressor_fault(in->unpacker, false) == NULL)
            in->unread = octets_of(in->packed, read_file(in, in->packed, PIECE));

        const char *fault = decompressor_fault(in->unpacker, in->finished && !cli_interrupted());

        if (fault != NULL)
            return stop(in, fault, EXIT_FAULTY_INPUT);
    }
    return size;
}

elem_octets input_peek(input *in, size_t least)
{
    if (in->abandoned)
        return NO_OCTETS;
    while (in->end - in->start < least && !in->finished) {
        memmove(in->buffer, in->buffer + in->start, in->start > 0 ? in->end - in->start : 0);
        in->end -= in->start;
        in->start = 0;
        /* It grows with what arrives, and not with what was asked for. */
        if (in->end == in->room) {
            in->room = MIN(2 * in->room, least + PIECE);
            in->buffer = g_realloc(in->buffer, in->room);
        }
        in->end += (in->unpacker != NULL ? read_packed : read_file)(in, in->buffer + in->end,
                                                                    MIN(PIECE, in->room - in->end));
    }
    return octets_of(in->buffer + in->start, in->end - in->start);
}

void input_consume(input *in, size_t size)
{
    in->start += size;
}

void input_abandon(input *in)
{
    in->abandoned = true;
}

static void detect_compression(input *in)
{
    elem_octets start = input_peek(in, COMPRESSION_MAGIC);

    in->unpacker = decompressor_new(start);
    if (in->unpacker == NULL)
        return;
    in->packed = in->buffer;
    in->unread = start;
    in->buffer = g_malloc(in->room);
    in->end = 0;
}

const char *input_name_of(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

input *input_open(const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    int fd = scratch_has_input(path) ? scratch_open_input(path)
             : standard              ? STDIN_FILENO
                                     : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;

    if (fd < 0)
        return NULL;

    input *in = g_new(input, 1);

    *in = (input){
        .name = input_name_of(path),
        .fd = fd,
        .file_size =
            fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0,
        .buffer = g_malloc(PIECE),
        .room = PIECE,
    };
    detect_compression(in);
    return in;
}

input *input_of_buffer(const char *name, GString *octets)
{
    input *in = g_new(input, 1);

    *in = (input){.name = name, .fd = STDIN_FILENO, .end = octets->len, .finished = true};
    in->buffer = (uint8_t *)g_string_free(octets, FALSE);
    return in;
}

GString *input_load(const char *path, size_t limit)
{
    input *in = input_open(path);

    if (in == NULL)
        cli_fail("%s: %s", path, g_strerror(errno));

    elem_octets all = input_peek(in, limit + 1);

    if (in->fault != NULL)
        cli_fail("%s: %s", in->name, in->fault);
    if (all.size > limit)
        cli_refuse("%s exceeds the limit of %zu octets (option --max-size)", in->name, limit);

    GString *copy = buffer_of(all);

    input_close(in);
    return copy;
}

void input_close(input *in)
{
    g_clear_pointer(&in->unpacker, decompressor_free);
    if (in->fd != STDIN_FILENO)
        close(in->fd);
    g_free(in->packed);
    g_free(in->buffer);
    g_free(in);
    progress_clear();
}

bool input_is_repeatable(const char *path)
{
    return scratch_has_input(path) || (strcmp(path, "-") != 0 && !g_str_has_prefix(path, "/dev/") &&
                                       g_file_test(path, G_FILE_TEST_IS_REGULAR));
}

bool input_is_file(const input *in)
{
    return in->file_size > 0;
}

const char *input_name(const input *in)
{
    return in->name;
}

const char *input_fault(const input *in, int *status)
{
    *status = in->status;
    return in->fault;
}
