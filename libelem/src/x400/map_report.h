/* A report as a delivery status notification (RFC 2156 section 5.3.8). */
#ifndef X400_MAP_REPORT_H
#define X400_MAP_REPORT_H

#include "x400/mapping.h"

void map_report(mapping *m, ber_value report);

#endif
