#include "news/write.h"

#include "base/lines.h"
#include "codec/lzw.h"

#include <libdeflate.h>

enum {
    GZIP_LEVEL = 6
};

void batch_append(GString *out, elem_octets text)
{
    GString *lines = g_string_sized_new(text.size + 1);

    text_append_lines(lines, text, "", "\n");
    g_string_append_printf(out, "#! rnews %zu\n", lines->len);
    append_octets(out, octets_of_buffer(lines));
    buffer_free(lines);
}

void batch_append_compressed(GString *out, elem_octets batch, batch_packing packing)
{
    if (packing == PACKING_COMPRESS) {
        lzw_compress(g_string_append(out, "#! cunbatch\n"), batch);
        return;
    }

    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(GZIP_LEVEL);
    size_t start = g_string_append(out, "#! gunbatch\n")->len;
    size_t room = libdeflate_gzip_compress_bound(compressor, batch.size);

    g_string_set_size(out, start + room);
    g_string_truncate(out, start + libdeflate_gzip_compress(compressor, batch.data, batch.size,
                                                            out->str + start, room));
    libdeflate_free_compressor(compressor);
}

void news_append_encapsulated(GString *out, elem_octets news)
{
    text_append_lines(out, news, "N", "\r\n");
}
