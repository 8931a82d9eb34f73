/* Runs of octets, and the big-endian numbers in them. */
#ifndef BASE_OCTETS_H
#define BASE_OCTETS_H

#include <elem/decode.h>

#include <glib.h>
#include <string.h>

/* A place in the octets being decoded. */
typedef struct span {
    size_t offset;
    size_t length;
} span;

/* The answer to a question about octets that may not all have arrived. */
typedef enum answer {
    NO,
    YES,
    NOT_YET
} answer;

/* The place of an item that has no octets of its own. */
#define NOWHERE ((span){0, 0})

#define NO_OCTETS ((elem_octets){(const uint8_t *)"", 0})

static inline span span_between(size_t start, size_t end)
{
    return (span){start, end - start};
}

static inline size_t span_end(span at)
{
    return at.offset + at.length;
}

static inline elem_octets octets_of(const void *data, size_t size)
{
    return (elem_octets){data, size};
}

static inline elem_octets octets_of_string(const char *text)
{
    return octets_of(text, strlen(text));
}

static inline elem_octets octets_of_buffer(const GString *buffer)
{
    return octets_of(buffer->str, buffer->len);
}

static inline elem_octets octets_of_bytes(GBytes *bytes)
{
    size_t size = g_bytes_get_size(bytes);

    return octets_of(size > 0 ? g_bytes_get_data(bytes, NULL) : "", size);
}

/* The part of `all` at `at`, cut down to what there is. */
static inline elem_octets octets_at(elem_octets all, span at)
{
    if (at.offset >= all.size)
        return octets_of("", 0);
    return octets_of(all.data + at.offset, MIN(at.length, all.size - at.offset));
}

/* The place of `part`, which is empty or lies in `all`. */
static inline span span_of(elem_octets all, elem_octets part)
{
    uintptr_t offset = (uintptr_t)part.data - (uintptr_t)all.data;

    return offset <= all.size ? (span){offset, part.size} : NOWHERE;
}

static inline elem_octets octets_from(elem_octets all, size_t offset)
{
    return octets_at(all, (span){offset, all.size});
}

static inline bool octets_equal(elem_octets a, elem_octets b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* Whether `text` begins with `keyword`, in any letter case. */
static inline bool octets_begin(elem_octets text, const char *keyword)
{
    for (size_t i = 0; keyword[i] != '\0'; i++) {
        /* Two ASCII letters that differ only in case differ only in bit 0x20. */
        if (i == text.size || (text.data[i] != (uint8_t)keyword[i] &&
                               ((text.data[i] ^ (uint8_t)keyword[i]) != 0x20 ||
                                (uint8_t)((text.data[i] | 0x20) - 'a') > 'z' - 'a')))
            return false;
    }
    return true;
}

/* Whether `text` is `keyword`, in any letter case. */
static inline bool octets_are(elem_octets text, const char *keyword)
{
    return octets_begin(text, keyword) && strlen(keyword) == text.size;
}

/* The offset of the first `octet` at or after `from`, or the size if there is none. */
static inline size_t octets_find(elem_octets all, size_t from, uint8_t octet)
{
    const uint8_t *found = from < all.size ? memchr(all.data + from, octet, all.size - from) : NULL;

    return found != NULL ? (size_t)(found - all.data) : all.size;
}

static inline bool octets_have(elem_octets all, uint8_t octet)
{
    return octets_find(all, 0, octet) < all.size;
}

/* Where there is room, these do without a call to GLib. */
static inline void append_octets(GString *buffer, elem_octets octets)
{
    if (buffer->allocated_len - buffer->len <= octets.size) {
        g_string_append_len(buffer, (const char *)octets.data, (gssize)octets.size);
    } else if (octets.size > 0) {
        memcpy(buffer->str + buffer->len, octets.data, octets.size);
        buffer->len += octets.size;
        buffer->str[buffer->len] = '\0';
    }
}

static inline GString *append_string(GString *buffer, const char *string)
{
    append_octets(buffer, octets_of_string(string));
    return buffer;
}

/* Replaces the content of a buffer with octets from elsewhere. */
static inline GString *buffer_set(GString *buffer, elem_octets octets)
{
    append_octets(g_string_truncate(buffer, 0), octets);
    return buffer;
}

/* A copy that can be changed, for buffer_free. */
static inline GString *buffer_of(elem_octets octets)
{
    return g_string_new_len(octets.size > 0 ? (const char *)octets.data : "", (gssize)octets.size);
}

/* A copy for g_free. */
static inline char *string_of(elem_octets octets)
{
    return g_string_free(buffer_of(octets), FALSE);
}

/* Frees a GString. NULL is allowed. */
static inline void buffer_free(gpointer buffer)
{
    if (buffer != NULL)
        g_string_free(buffer, TRUE);
}

static inline uint16_t get_u16(const uint8_t *p)
{
    return (uint16_t)(p[0] << 8 | p[1]);
}

static inline uint32_t get_u24(const uint8_t *p)
{
    return (uint32_t)p[0] << 16 | get_u16(p + 1);
}

static inline uint32_t get_u32(const uint8_t *p)
{
    return (uint32_t)p[0] << 24 | get_u24(p + 1);
}

/* The number in `width` octets, of which there are at most 8. */
static inline uint64_t get_number(const uint8_t *p, size_t width)
{
    uint64_t value = 0;

    if (width == 3)
        return get_u24(p);
    if (width == 4)
        return get_u32(p);
    for (size_t i = 0; i < width; i++)
        value = value << 8 | p[i];
    return value;
}

/* Stores the low `width` octets of `value`. */
static inline void put_number(uint8_t *p, uint64_t value, size_t width)
{
    for (size_t i = width; i > 0; i--, value >>= 8)
        p[i - 1] = (uint8_t)value;
}

static inline void append_number(GString *buffer, uint64_t value, size_t width)
{
    uint8_t octets[sizeof value];

    put_number(octets, value, width);
    append_octets(buffer, octets_of(octets, width));
}

#endif
