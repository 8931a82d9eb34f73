/* The flags that say which MIXER gateway a command stands for. */
#ifndef IMPGEN_GATEWAY_H
#define IMPGEN_GATEWAY_H

#include "mixer/address_map.h"

extern const GOptionEntry gateway_options[];

/* Exits if a flag or a table is wrong. The result lasts as long as the program. */
const gateway *gateway_from_flags(void);

#endif
