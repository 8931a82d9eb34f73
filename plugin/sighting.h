/* What Wireshark's lower layers know about a packet, as evidence of whether it was captured twice.
 */
#ifndef PLUGIN_SIGHTING_H
#define PLUGIN_SIGHTING_H

#include "wireshark_api.h"

#include "track/sightings.h"

sighting sighting_of(const packet_info *pinfo);

#endif
