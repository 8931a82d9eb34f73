/* The state limit. All that is kept between packets stands in one queue, oldest first. */
#ifndef TRACK_BUDGET_H
#define TRACK_BUDGET_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct budget_entry budget_entry;

typedef enum release_reason {
    RELEASE_FOR_ROOM,
    RELEASE_AT_END
} release_reason;

/* Reports whatever is unfinished, and frees what the entry stands for. It has left the queue. */
typedef void budget_release(budget_entry *entry, release_reason reason);

/* The first member of the structure that it accounts for. */
struct budget_entry {
    GList link;
    size_t size; /* 0 while it is not in the queue */
    budget_release *release;
};

typedef struct budget {
    GQueue entries;
    uint64_t used;
    uint64_t limit;
} budget;

/* What an allocation costs beyond its size, with its share of the table that finds it. */
enum {
    BUDGET_OVERHEAD = 64
};

/* Sets what an entry holds, and makes it the newest. */
void budget_charge(budget *state, budget_entry *entry, size_t size);

/* Takes an entry out of the queue, if it is there, without releasing it. */
void budget_remove(budget *state, budget_entry *entry);

/* Releases the oldest entries until the rest fit. Call it where any entry may safely go. */
void budget_enforce(budget *state);

/* Releases every entry, oldest first. */
void budget_drain(budget *state);

#endif
