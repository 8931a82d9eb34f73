/* The envelope of a message or a probe (RFC 2156 sections 5.3.6 and 5.3.7, and Appendix A). */
#ifndef X400_MAP_MESSAGE_H
#define X400_MAP_MESSAGE_H

#include "x400/mapping.h"

void map_message(mapping *m, ber_value message);

/* A probe becomes no mail, so it gets only the headers that its envelope gives. */
void map_probe(mapping *m, ber_value probe);

#endif
