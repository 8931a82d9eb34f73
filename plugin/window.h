/*
 * What the plugin needs of Wireshark's window, which tells no dissector when it has dissected a
 * file anew. In tshark and sharkd there is no window, and these do nothing.
 */
#ifndef PLUGIN_WINDOW_H
#define PLUGIN_WINDOW_H

#include <stdbool.h>

/* Whether the window is reading a file or capturing, so that frames may come that were never
 * dissected. */
bool window_is_reading(void);

/* Has `task` run once, outside any dissection, when it is not. It replaces any other; NULL cancels.
 */
void window_when_idle(void (*task)(void));

bool window_has_filter(void);

/* Applies the display filter anew, which also renews the statistics that are open. */
void window_filter_again(void);

void window_redissect(void);

#endif
