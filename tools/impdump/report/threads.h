/* Puts one newsgroup's articles in the order of their threads. A number stands for each Message-ID.
 */
#ifndef IMPDUMP_REPORT_THREADS_H
#define IMPDUMP_REPORT_THREADS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct thread_entry {
    uint32_t id;
    uint32_t depth; /* its ancestors that are there */
    uint32_t root;
    bool root_is_absent;
} thread_entry;

/* The References of an article, oldest first. */
typedef const uint32_t *thread_references(const void *context, uint32_t id, size_t *count);

/*
 * `members` has each article's number once, in the order of their arrival. Returns a thread_entry
 * for each, depth first. Threads, and the replies to one article, keep that order.
 */
GArray *threads_order(const GArray *members, thread_references *references, const void *context);

#endif
