#include "impgen/simulate/networks.h"

void network_schedule(world *w, void *network, message_kind first, message_kind last,
                      happening *post)
{
    for (guint i = 0; i < w->plan->messages->len; i++) {
        const message_plan *message = w->plan->messages->pdata[i];

        if (message->kind >= first && message->kind <= last)
            world_after(
                w, message->at, post,
                world_own(w, g_memdup2(&(posting){network, message}, sizeof(posting)), g_free));
    }
}

bool networks_run(world *w, size_t max_size)
{
    imp_network_start(w);
    mule_network_start(w);
    news_network_start(w);

    bool finished = world_run(w, max_size);

    json_object_set_new(w->truth, "finished", json_boolean(finished));
    return finished;
}
