#include "impfuzz/pool.h"

#include "lib/cli/cli.h"

enum {
    MAX_JOBS = 256
};

size_t pool_size(const char *jobs)
{
    return (size_t)cli_number_or(1, "-j", jobs, 1, MAX_JOBS);
}

static bool start_next(const subject *program, const pool_work *work, size_t slot, child_task *task,
                       child *run)
{
    *task = (child_task){.slot = slot};
    if (!work->next(work->context, task))
        return false;
    child_start(run, program, task);
    return true;
}

void pool_run(const subject *program, size_t slots, const pool_work *work)
{
    child_task *tasks = g_new0(child_task, slots);
    child *runs = g_new0(child, slots);
    size_t running = 0;

    for (size_t i = 0; i < slots; i++)
        running += start_next(program, work, i, &tasks[i], &runs[i]);
    while (running > 0 && !cli_interrupted()) {
        size_t i = child_wait(runs, slots, program);

        if (i < slots && !cli_interrupted()) {
            work->conclude(work->context, &tasks[i], &runs[i]);
            running -= !start_next(program, work, i, &tasks[i], &runs[i]);
        }
    }
    for (size_t i = 0; i < slots; i++)
        child_clear(&runs[i]);
    g_free(runs);
    g_free(tasks);
}
