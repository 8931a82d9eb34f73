/* Military headers as STANAG 4406's heading extensions (RFC 6477 section 6). */
#ifndef GATEWAY_MILITARY_H
#define GATEWAY_MILITARY_H

#include "gateway/entity.h"

bool has_military_header(const entity *mail);

/* Writes the extensions, and takes their headers. */
void take_military_extensions(conversion *c, GString *out, const entity *mail);

#endif
