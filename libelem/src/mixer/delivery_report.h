/* The fields of a delivery status notification from a gateway (RFC 3464, and RFC 2156 5.3.8). */
#ifndef MIXER_DELIVERY_REPORT_H
#define MIXER_DELIVERY_REPORT_H

#include "report/report.h"

/* Whether the body of a message/delivery-status part has a trace of X.400. */
bool delivery_report_detect(elem_octets status);

void delivery_report_show(elem_decoder *out, elem_octets source, elem_octets status);

#endif
