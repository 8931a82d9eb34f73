/* Whole mails and documents: handing them to Wireshark's own dissectors, and to Export Objects. */
#ifndef PLUGIN_CONTENT_H
#define PLUGIN_CONTENT_H

#include "wireshark_api.h"

#include <elem/decode.h>

void content_register(void);
void content_handoff(void);

/* Selects the documents and articles that Export Objects is gathering, and no others. */
void content_select(elem_decoder *decoder);

/* Takes an ELEM_FIELD_CONTENT event. True if it is a mail whose headers Wireshark has now shown. */
bool content_hand_on(const elem_event *event, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree);

#endif
