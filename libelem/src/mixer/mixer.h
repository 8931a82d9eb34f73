/* What an X.400 gateway wrote in an Internet mail (RFC 2156 section 5.3 and its appendices). */
#ifndef MIXER_MIXER_H
#define MIXER_MIXER_H

#include "report/report.h"

/*
 * Shows nothing if the mail has no trace of X.400. `paths` is the envelope's lines with their ESMTP
 * parameters that the mail came with, if any. Both lie in `source`.
 */
void mixer_show(elem_decoder *out, elem_octets source, elem_octets paths, elem_octets mail);

#endif
