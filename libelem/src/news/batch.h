/*
 * Cuts a batch (RFC 1036 section 4.3) into its articles. A count is right if it leads to a
 * "#! rnews" line or to the end. Otherwise the article ends at the first such line.
 *
 * Each line is looked at once, however the batch is divided and however wrong its counts are.
 */
#ifndef NEWS_BATCH_H
#define NEWS_BATCH_H

#include "base/text.h"

/* Offsets count from the start of the batch. */
typedef struct batch_entry {
    span whole; /* with the "#! rnews" line */
    span count_at;
    span article;
    uint64_t counted; /* the article's size, with each line end as one octet */
    bool marked;      /* false for what is left of an entry after batch_skip */
    bool sound;
} batch_entry;

/* All zero, it is at the start. */
typedef struct batch_splitter {
    GArray *marks; /* the "#! rnews" lines from the current entry's on */
    guint current;
    guint passed;    /* no mark after the current one and before this one begins a line */
    size_t start;    /* of the current entry */
    size_t line;     /* the start of the line that is being read */
    size_t searched; /* for that line's end */
    uint64_t counted;
} batch_splitter;

typedef enum batch_supply {
    SUPPLY_MORE,    /* more octets may come */
    SUPPLY_CRAMPED, /* so they may, but there is no room to wait for a count to come true */
    SUPPLY_ALL
} batch_supply;

/* Gives the next entry. `window` is the batch from `base` on, and must hold that entry's start. */
bool batch_next(batch_splitter *splitter, elem_octets window, size_t base, batch_supply supply,
                batch_entry *entry);

/* Gives up the current entry, and goes on at offset `end`. */
void batch_skip(batch_splitter *splitter, size_t end);

void batch_clear(batch_splitter *splitter);

/* The word after "#!" at the start of text, such as "rnews"; empty if there is none. */
elem_octets batch_scheme(elem_octets text);

#endif
