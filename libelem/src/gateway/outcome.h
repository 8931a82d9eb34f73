/* What a report says of one recipient, be its source a notification or the gateway itself. */
#ifndef GATEWAY_OUTCOME_H
#define GATEWAY_OUTCOME_H

#include "gateway/conversion.h"
#include "mixer/status.h"

/* Writes the last trace information. `failure` is NULL for a delivery, and `date` may be empty. */
void put_last_trace(const conversion *c, GString *out, elem_octets date,
                    const failure_codes *failure);

#endif
