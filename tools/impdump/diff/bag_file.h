/* One side of a comparison: the digests of all its bags, and the nodes of one at a time. */
#ifndef IMPDUMP_DIFF_BAG_FILE_H
#define IMPDUMP_DIFF_BAG_FILE_H

#include "impdump/diff/difference.h"
#include "impdump/diff/nodes.h"

typedef struct filed_bag {
    node top;         /* without its members */
    uint32_t start;   /* of the tags before it */
    uint32_t end;     /* with all that was read as part of it */
    uint32_t number;  /* as --check counts */
    uint32_t feature; /* the first of its own */
    uint32_t feature_count;
} filed_bag;

typedef struct bag_file {
    const char *name;
    elem_octets data;
    const diff_listener *listener;
    elem_decoder *decoder; /* which finds the faults */
    node top;              /* the file as a list of bags, without its members */
    GArray *bags;
    GArray *features;
    size_t faults;
    /* The bag that is open. */
    imp_bag index;
    GArray *nodes;
} bag_file;

/* Reads less than 2 GiB under the limits of `settings`, and tells the listener of each fault. */
void bag_file_read(bag_file *file, const elem_decoder *settings, const char *name, elem_octets data,
                   const diff_listener *listener);
void bag_file_clear(bag_file *file);

static inline const filed_bag *bag_file_at(const bag_file *file, uint32_t index)
{
    return &g_array_index(file->bags, filed_bag, index);
}

/* A bag with its members, until the next call. */
const node *bag_file_open(bag_file *file, uint32_t index);

/* The features of a bag, for a sequence whose context is the file. */
size_t bag_file_features(const void *context, uint32_t index, uint64_t *out, size_t room);

#endif
