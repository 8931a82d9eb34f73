/* The Statistics entries: -z imp,tree and -z mule,tree. */
#ifndef PLUGIN_STATISTICS_H
#define PLUGIN_STATISTICS_H

#include "wireshark_api.h"

#include <elem/decode.h>

/* The events of one packet that the statistics count. */
typedef struct statistics_record statistics_record;

void statistics_register(void);

/* A record that is already queued for the tap, or NULL if nothing listens. */
statistics_record *statistics_begin(packet_info *pinfo);

void statistics_note(statistics_record *record, packet_info *pinfo, const elem_event *event);

#endif
