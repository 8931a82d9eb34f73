/* Taking a request back out of the queue, for a CANCEL (RFC 759 section 3.4.5). */
#ifndef IMPGEN_SERVE_WITHDRAWAL_H
#define IMPGEN_SERVE_WITHDRAWAL_H

#include "impgen/serve/queue.h"

typedef enum withdrawal_end {
    WITHDRAWAL_DONE,     /* no copy is left, if there was any */
    WITHDRAWAL_TOO_LATE, /* the next hop may have one */
    WITHDRAWAL_FAILED
} withdrawal_end;

/* `withdrawn` has the copies that were taken out, and is the callee's. */
typedef void withdrawal_done(void *context, withdrawal_end end, GPtrArray *withdrawn);

/*
 * Withdrawals run one after the other, since two may be after the same file. `waiting` holds them.
 * `done` may be called before this returns.
 */
void withdrawal_begin(GQueue *waiting, queue *from, uint64_t key, withdrawal_done *done,
                      void *context);

#endif
