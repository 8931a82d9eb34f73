/*
 * Usage: walk BAGS. Walks the first 5 million values of the bags as elements, as CBOR and as
 * MessagePack, and prints a line of three times in microseconds for each round. Each walk adds up
 * the numbers and the lengths of the strings, and the sums must agree.
 */
#include "element/codes.h"

#include <cbor.h>
#include <msgpack.h>

enum {
    VALUES = 5000000,
    ROUNDS = 9,
    DEPTH = 32 /* the most that msgpack-c takes */
};

static bool is_string(const elem_element *element)
{
    return element->code == ELEM_NAME || element->code == ELEM_TEXT;
}

static bool is_number(const elem_element *element)
{
    return element->code == ELEM_INTEGER || element->code == ELEM_INDEX;
}

/* The same values in each of the three formats. Lists are counted in all of them. */
typedef struct forms {
    elem_writer *elements;
    GString *cbor;
    msgpack_packer packer;
    size_t values;
} forms;

static void add_list(forms *to, const elem_element *list, uint32_t members)
{
    unsigned char head[16];
    size_t size;

    elem_write_open(to->elements, list->code, false);
    if (list->code == ELEM_PROPLIST) {
        size = cbor_encode_map_start(members / 2, head, sizeof head);
        msgpack_pack_map(&to->packer, members / 2);
    } else {
        size = cbor_encode_array_start(members, head, sizeof head);
        msgpack_pack_array(&to->packer, members);
    }
    append_octets(to->cbor, octets_of(head, size));
}

/* What the other formats lack, such as a BITSTR or a reference, becomes a number. */
static void add_value(forms *to, const elem_element *element)
{
    unsigned char head[16];
    uint32_t number = is_number(element) ? (uint32_t)element->value & INT32_MAX : element->code;

    if (is_string(element)) {
        elem_write_octets(to->elements, element->code, element->data);
        append_octets(to->cbor, octets_of(head, cbor_encode_string_start(element->data.size, head,
                                                                         sizeof head)));
        append_octets(to->cbor, element->data);
        msgpack_pack_str_with_body(&to->packer, element->data.data, element->data.size);
    } else {
        elem_write_number(to->elements, ELEM_INTEGER, number);
        append_octets(to->cbor, octets_of(head, cbor_encode_uint(number, head, sizeof head)));
        msgpack_pack_uint32(&to->packer, number);
    }
}

static uint32_t count_members(const elem_cursor *at, const elem_element *list)
{
    elem_level levels[DEPTH];
    elem_cursor cursor;
    elem_element element;

    elem_cursor_init(&cursor, octets_of(at->data + list->offset, at->size - list->offset), levels,
                     DEPTH);
    while (elem_cursor_next(&cursor, &element) == ELEM_OK && cursor.depth > 0)
        continue;
    return levels[0].members;
}

static void convert(forms *to, elem_octets bags)
{
    elem_level levels[DEPTH];
    elem_cursor cursor;
    elem_element element;

    elem_cursor_init(&cursor, bags, levels, DEPTH);
    while ((to->values < VALUES || cursor.depth > 0) &&
           elem_cursor_next(&cursor, &element) == ELEM_OK) {
        to->values += is_member(ELEM_OK, &element);
        if (code_is_list(element.code))
            add_list(to, &element, count_members(&cursor, &element));
        else if (element.code == ELEM_ENDLIST)
            elem_write_close(to->elements);
        else if (!code_is_filler(element.code))
            add_value(to, &element);
    }
    if (to->values < VALUES)
        g_error("the bags have only %zu values", to->values);
}

static uint64_t walk_elements(elem_octets data)
{
    elem_level levels[DEPTH];
    elem_cursor cursor;
    elem_element element;
    uint64_t sum = 0;
    size_t offset;

    elem_cursor_init(&cursor, data, levels, DEPTH);
    while (elem_cursor_next(&cursor, &element) == ELEM_OK &&
           elem_element_check(&element, &offset) == ELEM_FLAW_NONE)
        sum += element.data.size + (code_is_list(element.code) ? 0 : (uint64_t)element.value);
    return sum;
}

#define ADDER(name, type) \
    static void name(void *sum, type value) \
    { \
        *(uint64_t *)sum += value; \
    }

ADDER(add_8, uint8_t)
ADDER(add_16, uint16_t)
ADDER(add_32, uint32_t)

static void add_length(void *sum, cbor_data text, size_t length)
{
    (void)text;
    *(uint64_t *)sum += length;
}

static uint64_t walk_cbor(elem_octets data)
{
    struct cbor_callbacks callbacks = cbor_empty_callbacks;
    uint64_t sum = 0;

    callbacks.uint8 = add_8;
    callbacks.uint16 = add_16;
    callbacks.uint32 = add_32;
    callbacks.string = add_length;
    for (size_t offset = 0; offset < data.size;) {
        struct cbor_decoder_result result =
            cbor_stream_decode(data.data + offset, data.size - offset, &callbacks, &sum);

        if (result.status != CBOR_DECODER_FINISHED)
            break;
        offset += result.read;
    }
    return sum;
}

static uint64_t sum_object(const msgpack_object *top)
{
    /* A map's pairs are objects side by side. */
    struct {
        const msgpack_object *next, *end;
    } open[DEPTH + 1] = {{top, top + 1}};
    uint64_t sum = 0;

    for (int depth = 0; depth >= 0;) {
        if (open[depth].next == open[depth].end) {
            depth--;
            continue;
        }

        const msgpack_object *object = open[depth].next++;

        if (object->type == MSGPACK_OBJECT_STR) {
            sum += object->via.str.size;
        } else if (object->type == MSGPACK_OBJECT_POSITIVE_INTEGER) {
            sum += object->via.u64;
        } else if (object->via.array.size > 0) {
            open[++depth].next = object->via.array.ptr;
            open[depth].end = object->via.array.ptr + ((size_t)object->via.array.size
                                                       << (object->type == MSGPACK_OBJECT_MAP));
        }
    }
    return sum;
}

static uint64_t walk_msgpack(elem_octets data)
{
    msgpack_unpacked bag;
    uint64_t sum = 0;
    size_t offset = 0;

    msgpack_unpacked_init(&bag);
    while (msgpack_unpack_next(&bag, (const char *)data.data, data.size, &offset) ==
           MSGPACK_UNPACK_SUCCESS)
        sum += sum_object(&bag.data);
    msgpack_unpacked_destroy(&bag);
    return sum;
}

static int write_packed(void *buffer, const char *data, size_t size)
{
    append_octets(buffer, octets_of(data, size));
    return 0;
}

int main(int argc, char **argv)
{
    static uint64_t (*const walks[])(elem_octets) = {walk_elements, walk_cbor, walk_msgpack};
    char *bags;
    gsize size;

    if (argc != 2 || !g_file_get_contents(argv[1], &bags, &size, NULL))
        return 2;

    GString *packed = g_string_new(NULL);
    forms all = {elem_writer_new(), g_string_new(NULL), {packed, write_packed}, 0};

    convert(&all, octets_of(bags, size));

    elem_octets data[] = {elem_writer_octets(all.elements), octets_of_buffer(all.cbor),
                          octets_of_buffer(packed)};
    uint64_t sum = walk_cbor(data[1]);

    for (size_t i = 0; i < ROUNDS * G_N_ELEMENTS(walks); i++) {
        size_t which = i % G_N_ELEMENTS(walks);
        gint64 start = g_get_monotonic_time();

        if (walks[which](data[which]) != sum)
            g_error("walk %zu has another sum", which);
        g_print("%" G_GINT64_FORMAT "%c", g_get_monotonic_time() - start, which == 2 ? '\n' : ' ');
    }
    return 0;
}
