#include "impdump/crew.h"

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Not GLib's threads, whose locks ThreadSanitizer cannot see. */
#include <pthread.h>

enum {
    SLOTS_A_THREAD = 3
};

typedef struct berth {
    void *slot;
    bool done;
} berth;

/* The counts of slots only grow: collected <= claimed <= filled. */
struct crew {
    const crew_job *job;
    void *context;
    pthread_t *workers;
    unsigned worker_count;
    size_t size;
    uint64_t collected;
    /* The lock guards these, and each berth's `done`. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t claimed;
    uint64_t filled;
    bool closing;
    berth ring[];
};

static berth *berth_at(crew *self, uint64_t count)
{
    return &self->ring[count % self->size];
}

/* With the lock held: works on a slot that nobody has claimed, or else waits for a change. */
static void work_or_wait(crew *self)
{
    if (self->claimed == self->filled) {
        pthread_cond_wait(&self->changed, &self->lock);
        return;
    }

    berth *claimed = berth_at(self, self->claimed++);

    pthread_mutex_unlock(&self->lock);
    self->job->work(claimed->slot, self->context);
    pthread_mutex_lock(&self->lock);
    claimed->done = true;
    pthread_cond_broadcast(&self->changed);
}

static void *work(void *context)
{
    crew *self = context;

    pthread_mutex_lock(&self->lock);
    while (!self->closing)
        work_or_wait(self);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

/* If the system refuses a thread, the others do its work. */
static void start_workers(crew *self)
{
    size_t wanted = self->size / SLOTS_A_THREAD - 1;

    self->workers = g_new(pthread_t, wanted);
    while (self->worker_count < wanted &&
           pthread_create(&self->workers[self->worker_count], NULL, work, self) == 0)
        self->worker_count++;
}

static void collect_oldest(crew *self)
{
    berth *oldest = berth_at(self, self->collected);

    pthread_mutex_lock(&self->lock);
    while (!oldest->done)
        work_or_wait(self);
    oldest->done = false;
    pthread_mutex_unlock(&self->lock);
    self->job->collect(oldest->slot, self->context);
    self->collected++;
}

crew *crew_new(const crew_job *job, unsigned threads, void *context)
{
    size_t size = (size_t)threads * SLOTS_A_THREAD;
    crew *self = g_malloc0(sizeof *self + size * sizeof *self->ring);

    self->job = job;
    self->context = context;
    self->size = size;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    return self;
}

void *crew_slot(crew *self)
{
    berth *filling = berth_at(self, self->filled);

    if (filling->slot == NULL)
        filling->slot = g_malloc0(self->job->slot_size);
    return filling->slot;
}

void crew_hand_in(crew *self)
{
    if (self->filled == 0)
        start_workers(self);
    pthread_mutex_lock(&self->lock);
    self->filled++;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    if (self->filled - self->collected == self->size)
        collect_oldest(self);
}

void crew_wait(crew *self)
{
    while (self->collected < self->filled)
        collect_oldest(self);
}

void crew_free(crew *self)
{
    pthread_mutex_lock(&self->lock);
    self->closing = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    while (self->worker_count > 0)
        pthread_join(self->workers[--self->worker_count], NULL);
    for (size_t i = 0; i < self->size && self->ring[i].slot != NULL; i++) {
        self->job->clear(self->ring[i].slot);
        g_free(self->ring[i].slot);
    }
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    g_free(self->workers);
    g_free(self);
}
