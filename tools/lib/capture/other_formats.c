#include "lib/capture/other_formats.h"

#include "lib/capture/layer.h"

#define MAGIC(text) \
    { \
        (const uint8_t *)(text), sizeof(text) - 1 \
    }

static const struct {
    elem_octets magic;
    const char *name;
    const char *unpacker; /* NULL for a capture */
} formats[] = {
    {MAGIC("snoop\0\0\0"), "snoop", NULL},
    {MAGIC("GMBU"), "NetMon", NULL},
    {MAGIC("RTSS"), "NetMon", NULL},
    {MAGIC("XCP\0"), "NetXRay", NULL},
    {MAGIC("TRSNIFF data"), "Sniffer", NULL},
    {MAGIC("\177ver"), "OmniPeek", NULL},
    {MAGIC("ObserverPktBuffer"), "Observer", NULL},
    {MAGIC("\5VNF"), "Visual Networks", NULL},
    {MAGIC("\xaa\xaa\xaa\xaa"), "5View", NULL},
    {MAGIC("iptrace "), "iptrace", NULL},
    {MAGIC("TR\0d\0\0\0"), "nettl", NULL},
    {MAGIC("\xfd"
           "7zXZ\0"),
     "xz", "xz"},
    {MAGIC("BZh"), "bzip2", "bzip2"},
};

/* ERF has no magic number. Each record has a time, a type, flags, its length, and the packet's. */
static bool resembles_erf(elem_octets start)
{
    enum {
        HEADER = 16,
        LAST_TYPE = 48,
        RECORDS = 3,
        YEAR_1995 = 788918400,
        YEAR = 365 * 24 * 3600
    };
    size_t offset = 0;
    int records = 0;

    for (; records < RECORDS && offset + HEADER <= start.size; records++) {
        const uint8_t *p = start.data + offset;
        uint32_t seconds = get_little(p + 4, 4);
        unsigned type = p[8] & 0x7f;

        if (type == 0 || type > LAST_TYPE || get_u16(p + 10) < HEADER || seconds < YEAR_1995 ||
            (uint32_t)(seconds - get_little(start.data + 4, 4) + YEAR) > 2 * (uint32_t)YEAR)
            return false;
        offset += get_u16(p + 10);
    }
    return records > 1 || (records == 1 && offset == start.size);
}

char *other_format_advise(elem_octets start, const char *path)
{
    const char *name = resembles_erf(start) ? "ERF" : NULL;
    const char *unpacker = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (octets_equal(octets_at(start, (span){0, formats[i].magic.size}), formats[i].magic)) {
            name = formats[i].name;
            unpacker = formats[i].unpacker;
        }
    }
    if (name == NULL)
        return NULL;

    char *quoted = g_shell_quote(strcmp(path, "-") != 0 ? path : "FILE");
    char *advice =
        unpacker != NULL
            ? g_strdup_printf("it is compressed with %s; read it with: %s -dc %s | impdump", name,
                              unpacker, quoted)
            : g_strdup_printf("it is a capture in the %s format; convert it with: editcap -F "
                              "pcapng %s out.pcapng",
                              name, quoted);

    g_free(quoted);
    return advice;
}
