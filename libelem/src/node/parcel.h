/*
 * A message by itself, as an MPM handles it between bags (RFC 759 section 5.2). Parcels that shared
 * a document in one bag point to the same octets, and so share it in whatever bag they meet again.
 */
#ifndef NODE_PARCEL_H
#define NODE_PARCEL_H

#include "imp/message.h"

typedef struct parcel {
    GBytes *head;     /* the message's PROPLIST without its DOC, and with references copied out */
    GBytes *document; /* an element that refers to nothing outside itself, or NULL */
    uint64_t key;     /* the same for a request and its reply */
    imp_op op;
    const char *fault; /* or NULL. With one, the head has only what a reply needs. */
} parcel;

/* Takes both. NULL if the head lacks the identification that a transaction needs. */
parcel *parcel_new(elem_decoder *decoder, GBytes *head, GBytes *document);
parcel *parcel_copy(const parcel *self);
void parcel_free(gpointer self);

static inline GPtrArray *parcels_new(void)
{
    return g_ptr_array_new_with_free_func(parcel_free);
}

static inline bool parcel_is_reply(const parcel *self)
{
    return op_is_reply(self->op);
}

/* A parcel's head, read. */
typedef struct parcel_view {
    imp_bag bag;
    imp_message message;
} parcel_view;

void parcel_open(parcel_view *view, elem_decoder *decoder, const parcel *self);
void parcel_close(parcel_view *view);

/* Appends "DELIVER 37 to Cohen@ISIB from 10,1,0,52", escaped. */
void parcel_append_summary(GString *out, elem_decoder *decoder, const parcel *self);

/* Moves the requests that have this key to `withdrawn`. */
void parcels_withdraw(GPtrArray *parcels, uint64_t key, GPtrArray *withdrawn);

/* What a bag held that has become no parcel, and so cannot be answered. */
typedef struct bag_losses {
    size_t unidentified; /* sound messages that name no transaction */
    size_t unreadable;   /* damaged replies, and damaged messages without an identification */
    bool is_incomplete;  /* it may have held more messages than were found */
} bag_losses;

static inline bool bag_has_losses(bag_losses losses)
{
    return losses.unidentified > 0 || losses.unreadable > 0 || losses.is_incomplete;
}

/* Adds the messages of a bag to `parcels`. */
bag_losses parcels_unpack(GPtrArray *parcels, elem_decoder *decoder, elem_octets bag);

/* The same for each bag of a stream. */
bag_losses parcels_unpack_all(GPtrArray *parcels, elem_decoder *decoder, elem_octets stream);

/* Appends a bag of the parcels, or several if one has too few tags for them. */
void parcels_pack(GString *out, const GPtrArray *parcels);

/* A document as parcels_pack writes it when it comes first in a bag, and nothing shares it. */
GBytes *document_renumbered(elem_octets document);

#endif
