/*
 * A small decoder with three planted bugs, for the tests of impfuzz: it recurses without bound on a
 * sharing loop, trusts a TEXT's count, and copies an inflated line into a small buffer.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    ROOM = 1 << 20,
    MAX_NESTING = 200,
    MAX_WORK = 4000000
};

static const uint8_t *end;
static const uint8_t *tags[1 << 16];
static volatile unsigned sum;

static const uint8_t *read_text(const uint8_t *p, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum += p[i];
    return p + count;
}

/* NOLINTNEXTLINE(misc-no-recursion): this is the first bug. */
static const uint8_t *walk(const uint8_t *p, int nesting)
{
    static const uint8_t headers[] = {1, 4, 2, 3, 5, 4, 4, 2, 4, 6, 5, 1, 3, 3, 4};
    static int work;
    unsigned code = p < end ? *p & 0x3fU : sizeof headers;

    if (code >= sizeof headers || end - p < headers[code] || nesting > MAX_NESTING ||
        work++ > MAX_WORK)
        exit(1);

    size_t count = code == 7 ? p[1] : 0;
    const uint8_t *next = p + headers[code];

    if (headers[code] == 4)
        count = (size_t)(p[1] << 16 | p[2] << 8 | p[3]);
    if (code == 8)
        return read_text(next, count);
    if (code == 12)
        tags[p[1] << 8 | p[2]] = next;
    if (code == 13 && tags[p[1] << 8 | p[2]] != NULL)
        sum += walk(tags[p[1] << 8 | p[2]], 0) != NULL;
    if (code == 9 || code == 10) {
        while (next >= end || *next != 11)
            next = walk(next, nesting + 1);
        next++;
    }
    count = code == 6 ? (count + 7) / 8 : count;
    return count < (size_t)(end - next) ? next + count : end;
}

static void read_sender(const uint8_t *payload, size_t size)
{
    volatile uint8_t line[512];

    for (size_t i = 0; i < size && payload[i] != '\n'; i++)
        line[i] = payload[i];
    sum += size > 0 && payload[0] != '\n' ? line[0] : 0U;
}

int main(void)
{
    static uint8_t buffer[ROOM];
    size_t size = fread(buffer, 1, sizeof buffer, stdin);
    uint8_t *data = size > 0 ? malloc(size) : NULL;

    if (data == NULL)
        return 1;
    memcpy(data, buffer, size);
    end = data + size;
    for (size_t i = 0; data[0] == 0x30 && i < size && i < 40; i++) {
        uLongf inflated = sizeof buffer;

        if (data[i] == 0x78 && uncompress(buffer, &inflated, data + i, size - i) == Z_OK)
            read_sender(buffer, inflated);
    }
    for (const uint8_t *p = data; data[0] != 0x30 && p < end;)
        p = walk(p, 0);
    free(data);
    return 0;
}
