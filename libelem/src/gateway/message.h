/* A mail and its SMTP envelope as a message (RFC 2156 5.1.5 to 5.1.7, and Appendices A and C). */
#ifndef GATEWAY_MESSAGE_H
#define GATEWAY_MESSAGE_H

#include "gateway/conversion.h"

/* `lines` are those of the envelope. `sender` stands for its first, which may be the null path. */
void convert_message(conversion *c, elem_octets lines, elem_octets sender, elem_octets text);

/* The address in a line of an envelope, with any route. */
elem_octets address_in_line(elem_octets line);

#endif
