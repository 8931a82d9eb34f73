#include "impdump/report/held.h"

#include "impdump/file_shelf.h"
#include "track/tracker.h"

#include <stdlib.h>

/*
 * Jansson takes longer to write and parse a record than libelem takes to decode its mail. So a
 * member that is a string or an integer, as most are, is packed as it is, and only the rest as
 * JSON.
 */
typedef struct member_head {
    json_type type;
    uint32_t key_size; /* 0 after the last member */
    json_int_t number; /* the integer, or else the size of the text that follows the key */
} member_head;

struct held_records {
    shelf *store;
    GArray *places; /* on the shelf, or 0 */
    GString *packed;
};

held_records *held_new(const elem_decoder *decoder)
{
    held_records *self = g_new(held_records, 1);

    *self = (held_records){file_shelf_new(tracker_spare(decoder)),
                           g_array_new(FALSE, TRUE, sizeof(uint64_t)), g_string_new(NULL)};
    return self;
}

void held_free(held_records *self)
{
    file_shelf_free(self->store);
    g_array_unref(self->places);
    buffer_free(self->packed);
    g_free(self);
}

static void pack_member(GString *out, elem_octets key, const json_t *value)
{
    member_head head = {json_typeof(value), (uint32_t)key.size, json_integer_value(value)};
    elem_octets text = octets_of(json_string_value(value), json_string_length(value));
    char *json = NULL;

    if (head.type != JSON_STRING && head.type != JSON_INTEGER) {
        json = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY);
        text = octets_of_string(json);
    }
    head.number += (json_int_t)text.size;
    append_octets(out, octets_of(&head, sizeof head));
    append_octets(out, key);
    append_octets(out, text);
    free(json);
}

void held_put(held_records *self, guint number, json_t *record)
{
    GString *out = g_string_truncate(self->packed, 0);

    for (void *at = json_object_iter(record); at != NULL; at = json_object_iter_next(record, at))
        pack_member(out, octets_of(json_object_iter_key(at), json_object_iter_key_len(at)),
                    json_object_iter_value(at));
    append_octets(out, octets_of(&(member_head){0}, sizeof(member_head)));
    g_array_set_size(self->places, MAX(self->places->len, number + 1));
    g_array_index(self->places, uint64_t, number) =
        self->store->put(self->store, octets_of_buffer(out));
}

static json_t *unpack_value(const member_head *head, elem_octets *packed)
{
    if (head->type == JSON_INTEGER)
        return json_integer(head->number);

    const char *text = (const char *)packed->data;
    size_t size = (size_t)head->number;

    *packed = octets_from(*packed, size);
    return head->type == JSON_STRING ? json_stringn_nocheck(text, size)
                                     : json_loadb(text, size, JSON_DECODE_ANY, NULL);
}

void held_take(held_records *self, guint number, json_t *record)
{
    uint64_t *position =
        number < self->places->len ? &g_array_index(self->places, uint64_t, number) : NULL;

    if (position == NULL || *position == 0)
        return;

    elem_octets packed = self->store->get(self->store, *position);
    member_head head;

    *position = 0;
    for (shelf_read(&packed, &head, sizeof head); head.key_size > 0;
         shelf_read(&packed, &head, sizeof head)) {
        const char *key = (const char *)packed.data;

        packed = octets_from(packed, head.key_size);
        json_object_setn_new_nocheck(record, key, head.key_size, unpack_value(&head, &packed));
    }
}
