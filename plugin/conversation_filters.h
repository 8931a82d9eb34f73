/* The entries under Conversation Filter: all packets of a MULE transfer, or of an IMP transaction.
 */
#ifndef PLUGIN_CONVERSATION_FILTERS_H
#define PLUGIN_CONVERSATION_FILTERS_H

#include "wireshark_api.h"

#include <elem/decode.h>

void conversation_filters_register(void);

/* Give it each field that is drawn. */
void conversation_filters_note(packet_info *pinfo, const elem_event *event);

#endif
