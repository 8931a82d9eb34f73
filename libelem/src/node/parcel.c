#include "node/parcel.h"

#include "imp/compose.h"
#include "imp/expand.h"
#include "imp/framer.h"

void parcel_open(parcel_view *view, elem_decoder *decoder, const parcel *self)
{
    imp_bag_index(&view->bag, decoder, octets_of_bytes(self->head), 0, false);

    imp_value whole = imp_value_at(&view->bag, 0);

    imp_read_message(&view->bag, &whole, &view->message);
}

void parcel_close(parcel_view *view)
{
    imp_bag_clear(&view->bag);
}

parcel *parcel_new(elem_decoder *decoder, GBytes *head, GBytes *document)
{
    parcel *self = g_new(parcel, 1);
    parcel_view view;

    *self = (parcel){.head = head, .document = document};
    parcel_open(&view, decoder, self);
    self->op = view.message.op;

    bool named = !view.bag.unsound && imp_id_is_sound(&view.message.id) &&
                 imp_transaction_key(decoder->seed, &view.message, &self->key);

    parcel_close(&view);
    if (named)
        return self;
    parcel_free(self);
    return NULL;
}

void parcel_free(gpointer self)
{
    if (self == NULL)
        return;
    g_bytes_unref(((parcel *)self)->head);
    g_bytes_unref(((parcel *)self)->document);
    g_free(self);
}

typedef struct unpacking {
    imp_bag bag;
    GHashTable *documents; /* by their offsets */
    uint64_t *room;        /* for what is copied out of the bag */
} unpacking;

static bool is_closed(const imp_bag *bag, span at)
{
    elem_element element;

    for (size_t offset = at.offset; bag->refs != NULL && offset < span_end(at);
         offset += element.size) {
        element_read(bag->data, offset, &element);
        if (element.code == ELEM_S_REF &&
            imp_tag_number(bag, imp_ref_at(bag, offset)->tag)->offset < at.offset)
            return false;
    }
    return true;
}

/* NULL if there is no room to copy it. */
static GBytes *take_document(const unpacking *work, imp_value written)
{
    imp_value value = imp_resolve(&work->bag, written);
    span at = value_span(&value);
    GBytes *document = g_hash_table_lookup(work->documents, GSIZE_TO_POINTER(at.offset));

    if (document != NULL)
        return g_bytes_ref(document);
    if (!value.readable || at.length > *work->room)
        return NULL;
    *work->room -= at.length;
    if (is_closed(&work->bag, at)) {
        document = g_bytes_new(work->bag.data.data + at.offset, at.length);
    } else {
        elem_writer *writer = elem_writer_new();

        if (!imp_expand_into(writer, &work->bag, at, work->room)) {
            elem_writer_free(writer);
            return NULL;
        }
        document = writer_finish(writer);
    }
    g_hash_table_insert(work->documents, GSIZE_TO_POINTER(at.offset), g_bytes_ref(document));
    return document;
}

static parcel *take_sound(const unpacking *work, imp_value member)
{
    imp_value whole = imp_resolve(&work->bag, member);
    imp_members pairs = imp_members_of(&work->bag, &whole);
    elem_writer *writer = elem_writer_new();
    GBytes *document = NULL;
    bool fits = value_is(&whole, ELEM_PROPLIST);
    imp_value name;
    imp_value value;

    elem_write_open(writer, ELEM_PROPLIST, false);
    while (fits && imp_next_pair(&pairs, &name, &value)) {
        if (document == NULL && octets_are(value_text(&name), imp_part_names[PART_DOC]))
            fits = (document = take_document(work, value)) != NULL;
        else
            fits = imp_expand_into(writer, &work->bag, value_span(&name), work->room) &&
                   imp_expand_into(writer, &work->bag, value_span(&value), work->room);
    }
    elem_write_close(writer);
    if (fits)
        return parcel_new(work->bag.out, writer_finish(writer), document);
    elem_writer_free(writer);
    g_bytes_unref(document);
    return NULL;
}

static void begin(unpacking *work, elem_decoder *decoder, elem_octets data, uint64_t *room)
{
    imp_bag_index(&work->bag, decoder, data, 0, false);
    work->documents = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_bytes_unref);
    work->room = room;
}

static void end(unpacking *work)
{
    g_hash_table_destroy(work->documents);
    imp_bag_clear(&work->bag);
}

static bool is_sound(const imp_bag *bag)
{
    return !bag->unsound && !bag->overflowed;
}

/* In a damaged bag, a message may still be sound by itself. */
static parcel *take_alone(const unpacking *outer, imp_value member)
{
    unpacking work;

    begin(&work, outer->bag.out, octets_at(outer->bag.data, value_span(&member)), outer->room);

    parcel *taken = is_sound(&work.bag) ? take_sound(&work, imp_value_at(&work.bag, 0)) : NULL;

    end(&work);
    return taken;
}

static parcel *take_faulty(imp_bag *bag, imp_value member)
{
    imp_value whole = imp_follow(bag, member);
    imp_message message;

    imp_read_message(bag, &whole, &message);
    if (!imp_id_is_sound(&message.id) || op_is_reply(message.op))
        return NULL;

    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_PROPLIST, false);
    compose_id(writer, imp_part_names[PART_ID], &message.id);
    compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
    if (message.op != OP_UNKNOWN)
        compose_pair(writer, imp_command_names[CMD_OPERATION], imp_op_names[message.op]);
    compose_id(writer, imp_command_names[CMD_REFERENCE],
               imp_id_is_sound(&message.reference) ? &message.reference : &message.id);
    elem_write_close(writer);
    elem_write_close(writer);

    parcel *stub = parcel_new(bag->out, writer_finish(writer), NULL);

    if (stub != NULL)
        stub->faulty = true;
    return stub;
}

void parcels_unpack(GPtrArray *parcels, elem_decoder *decoder, elem_octets bag)
{
    uint64_t room = decoder->limits[ELEM_OPTION_MAX_SIZE];
    unpacking work;
    imp_value member;

    begin(&work, decoder, bag, &room);
    for (imp_members members = imp_messages_of(&work.bag); imp_next_member(&members, &member);) {
        parcel *taken = (is_sound(&work.bag) ? take_sound : take_alone)(&work, member);

        taken = taken != NULL ? taken : take_faulty(&work.bag, member);
        if (taken != NULL)
            g_ptr_array_add(parcels, taken);
    }
    end(&work);
}

void parcels_unpack_all(GPtrArray *parcels, elem_decoder *decoder, elem_octets stream)
{
    imp_framer framer;
    imp_unit unit;

    framer_init(&framer, decoder, true);
    framer_push(&framer, stream);
    while (framer_next(&framer, true, &unit)) {
        if (unit.kind == UNIT_BAG)
            parcels_unpack(parcels, decoder, unit.data);
    }
    framer_clear(&framer);
}
