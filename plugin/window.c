#include "window.h"

#include "wireshark_api.h"

#include <epan/funnel.h>
#include <epan/plugin_if.h>

enum {
    POLL_MS = 100
};

static guint timer;
static void (*waiting_task)(void);

static void *same_file(capture_file *file, void *context _U_)
{
    return file;
}

/* NULL if there is no window. */
static const capture_file *file_in_window(void)
{
    return plugin_if_get_capture_file(same_file, NULL);
}

bool window_is_reading(void)
{
    const capture_file *file = file_in_window();

    return file != NULL && (file->read_lock || file->state == FILE_READ_IN_PROGRESS);
}

static gboolean run_if_idle(gpointer context _U_)
{
    if (window_is_reading())
        return G_SOURCE_CONTINUE;
    timer = 0;
    waiting_task();
    return G_SOURCE_REMOVE;
}

/* Qt runs GLib's main loop on Linux. */
void window_when_idle(void (*task)(void))
{
    waiting_task = task;
    if (task == NULL)
        g_clear_handle_id(&timer, g_source_remove);
    else if (timer == 0 && file_in_window() != NULL)
        timer = g_timeout_add(POLL_MS, run_if_idle, NULL);
}

bool window_has_filter(void)
{
    const capture_file *file = file_in_window();

    return file != NULL && file->dfilter != NULL;
}

/* plugin_if_apply_filter would do nothing, since the filter is the same. */
void window_filter_again(void)
{
    const capture_file *file = file_in_window();
    const funnel_ops_t *window = funnel_get_funnel_ops();

    if (file == NULL || window == NULL || window->set_filter == NULL)
        return;
    window->set_filter(window->ops_id, file->dfilter != NULL ? file->dfilter : "");
    window->apply_filter(window->ops_id);
}

void window_redissect(void)
{
    const funnel_ops_t *window = funnel_get_funnel_ops();

    if (window != NULL && window->redissect_packets != NULL)
        window->redissect_packets(window->ops_id);
}
