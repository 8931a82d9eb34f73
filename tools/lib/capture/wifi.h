/* IEEE 802.11, and the headers that say how a frame was received. Each is a layer_opener. */
#ifndef LIB_CAPTURE_WIFI_H
#define LIB_CAPTURE_WIFI_H

#include "lib/capture/layer.h"

layer_opener open_wifi, open_subframe, open_radiotap, open_ppi, open_avs;

#endif
