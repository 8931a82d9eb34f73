#include "impgen/serve/worker.h"

#include "lib/cli/cli.h"

typedef struct order {
    worker *owner;
    job_step *work;
    job_step *done;
    void *job;
} order;

static gboolean finish(gpointer data)
{
    const order *self = data;

    self->owner->pending--;
    self->done(self->job);
    return G_SOURCE_REMOVE;
}

static void perform(gpointer data, gpointer unused)
{
    order *self = data;

    (void)unused;
    self->work(self->job);
    g_idle_add_full(G_PRIORITY_DEFAULT, finish, self, g_free);
}

worker worker_new(void)
{
    GError *error = NULL;
    worker self = {g_thread_pool_new(perform, NULL, 1, TRUE, &error), 0};

    if (error != NULL)
        cli_fail("%s", error->message);
    return self;
}

void worker_clear(const worker *self)
{
    g_thread_pool_free(self->thread, FALSE, TRUE);
}

void worker_run(worker *self, job_step *work, job_step *done, void *job)
{
    self->pending++;
    g_thread_pool_push(self->thread, g_memdup2(&(order){self, work, done, job}, sizeof(order)),
                       NULL);
}
