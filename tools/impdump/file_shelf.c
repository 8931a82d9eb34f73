#include "impdump/file_shelf.h"

#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "lib/cli/scratch.h"

#include <errno.h>
#include <lz4.h>
#include <unistd.h>

enum {
    BLOCK = 1 << 15, /* a block ends with the record that reaches this size */
    OPENED = 2       /* blocks that are kept unpacked: transfers and verdicts are read by turns */
};

typedef struct block {
    char *packed; /* or NULL if it is in the file */
    off_t offset;
    int packed_size;
    int size;
} block;

typedef struct opened_block {
    GString *octets;
    uint64_t number; /* from 1 */
} opened_block;

typedef struct file_shelf {
    shelf base;
    GArray *blocks;
    GString *filling;
    GString *packed;
    opened_block opened[OPENED]; /* the latest to be read comes first */
    uint64_t room;
    int fd;
    off_t file_size;
    bool has_no_file;
} file_shelf;

static bool write_block(file_shelf *self, elem_octets packed)
{
    if (self->has_no_file)
        return false;
    if (self->fd < 0)
        self->fd = scratch_try_open();
    self->has_no_file = self->fd < 0 || !write_all(self->fd, packed);
    return !self->has_no_file;
}

static void end_block(file_shelf *self)
{
    block added = {.offset = self->file_size, .size = (int)self->filling->len};
    GString *packed = g_string_set_size(self->packed, (size_t)LZ4_compressBound(added.size));

    added.packed_size =
        LZ4_compress_default(self->filling->str, packed->str, added.size, (int)packed->len);
    g_string_truncate(packed, (size_t)added.packed_size);
    if (packed->len > self->room && write_block(self, octets_of_buffer(packed)))
        self->file_size += added.packed_size;
    else
        added.packed = g_memdup2(packed->str, packed->len);
    self->room -= MIN(self->room, packed->len);
    g_array_append_val(self->blocks, added);
    g_string_truncate(self->filling, 0);
}

static uint64_t put(shelf *base, elem_octets record)
{
    file_shelf *self = (file_shelf *)base;
    uint64_t position = (self->blocks->len + UINT64_C(1)) * BLOCK + self->filling->len;

    append_octets(self->filling, record);
    if (self->filling->len >= BLOCK)
        end_block(self);
    return position;
}

static void unpack(const file_shelf *self, const block *wanted, GString *octets)
{
    const char *packed = wanted->packed;
    size_t size = (size_t)wanted->packed_size;

    errno = EIO;
    if (packed == NULL && pread(self->fd, g_string_set_size(self->packed, size)->str, size,
                                wanted->offset) == (ssize_t)size)
        packed = self->packed->str;
    g_string_set_size(octets, (size_t)wanted->size);
    if (packed == NULL ||
        LZ4_decompress_safe(packed, octets->str, wanted->packed_size, wanted->size) != wanted->size)
        cli_fail("cannot read a temporary file in %s: %s", g_get_tmp_dir(), g_strerror(errno));
}

static elem_octets get(shelf *base, uint64_t position)
{
    file_shelf *self = (file_shelf *)base;
    uint64_t number = position / BLOCK;
    opened_block *latest = &self->opened[0];

    if (number > self->blocks->len)
        return octets_from(octets_of_buffer(self->filling), position % BLOCK);
    if (latest->number != number) {
        opened_block other = self->opened[1];

        self->opened[1] = *latest;
        *latest = other;
    }
    if (latest->number != number)
        unpack(self, &g_array_index(self->blocks, block, number - 1), latest->octets);
    latest->number = number;
    return octets_from(octets_of_buffer(latest->octets), position % BLOCK);
}

shelf *file_shelf_new(uint64_t room)
{
    file_shelf *self = g_new(file_shelf, 1);

    *self = (file_shelf){.base = {put, get},
                         .blocks = g_array_new(FALSE, FALSE, sizeof(block)),
                         .filling = g_string_new(NULL),
                         .packed = g_string_new(NULL),
                         .opened = {{g_string_new(NULL), 0}, {g_string_new(NULL), 0}},
                         .room = room,
                         .fd = -1};
    return &self->base;
}

void file_shelf_free(shelf *base)
{
    file_shelf *self = (file_shelf *)base;

    for (guint i = 0; i < self->blocks->len; i++)
        g_free(g_array_index(self->blocks, block, i).packed);
    for (size_t i = 0; i < OPENED; i++)
        buffer_free(self->opened[i].octets);
    if (self->fd >= 0)
        close(self->fd);
    g_array_unref(self->blocks);
    buffer_free(self->filling);
    buffer_free(self->packed);
    g_free(self);
}
