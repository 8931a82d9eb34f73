/* A report as a delivery status notification (RFC 2156 section 5.3.8). */
#ifndef MIXER_MAP_REPORT_H
#define MIXER_MAP_REPORT_H

#include "mixer/mapping.h"

void map_report(mapping *m, ber_value report);

#endif
