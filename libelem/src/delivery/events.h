/* What is told of a transfer as it happens, from an interface or a pipe. */
#ifndef DELIVERY_EVENTS_H
#define DELIVERY_EVENTS_H

#include "pmul/transfer.h"

/* The `tell` of a pmul_client. */
void events_tell(elem_tracker *tracker, const transfer_event *event, GQueue *findings);

#endif
