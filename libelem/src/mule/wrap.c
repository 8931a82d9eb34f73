#include "mule/wrap.h"

#include "codec/ber.h"
#include "mule/cdt.h"
#include "x400/p1.h"

#define ZLIB_CONST
#include <zlib.h>

enum {
    STEP = 1 << 16
};

void deflate_zlib(GString *out, elem_octets data, uint64_t times, int level)
{
    z_stream z = {0};
    int status = deflateInit(&z, level);

    if (status != Z_OK)
        g_error("zlib could not start");
    while (status != Z_STREAM_END) {
        size_t end = out->len;

        if (z.avail_in == 0 && times > 0) {
            z.next_in = data.data;
            z.avail_in = (uInt)data.size;
            times = data.size > 0 ? times - 1 : 0;
        }
        z.next_out = (Bytef *)g_string_set_size(out, end + STEP)->str + end;
        z.avail_out = STEP;
        status = deflate(&z, times == 0 ? Z_FINISH : Z_NO_FLUSH);
        g_string_truncate(out, end + STEP - z.avail_out);
    }
    deflateEnd(&z);
}

/* Inserts a short form, which is below 128. */
static void insert_choice(GString *out, size_t start, uint8_t value, bool explicit_tags)
{
    const uint8_t tagged[] = {BER_CONTEXT | BER_CONSTRUCTED, 3, BER_INTEGER, 1, value};
    const uint8_t implied[] = {BER_CONTEXT, 1, value};

    g_string_insert_len(out, (gssize)start, (const char *)(explicit_tags ? tagged : implied),
                        explicit_tags ? sizeof tagged : sizeof implied);
}

void cdt_enclose(GString *out, size_t start, uint8_t content_type, bool explicit_tags)
{
    ber_enclose(out, start, BER_OCTET_STRING);
    ber_enclose(out, start, BER_CONTEXT | BER_CONSTRUCTED);
    insert_choice(out, start, content_type, explicit_tags);
    ber_enclose(out, start, BER_SEQUENCE | BER_CONSTRUCTED);
    insert_choice(out, start, ALGORITHM_ZLIB, explicit_tags);
    ber_enclose(out, start, BER_SEQUENCE | BER_CONSTRUCTED);
}

void mule_wrap(GString *out, elem_octets payload, bool explicit_tags)
{
    size_t start = out->len;

    deflate_zlib(out, payload, 1, ZLIB_USUAL_LEVEL);
    cdt_enclose(out, start, p1_detect(payload) ? CONTENT_P1 : CONTENT_MULE, explicit_tags);
}
