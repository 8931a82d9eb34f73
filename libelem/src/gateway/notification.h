/* A delivery status notification as a report (RFC 2156 section 5.1.8). */
#ifndef GATEWAY_NOTIFICATION_H
#define GATEWAY_NOTIFICATION_H

#include "gateway/conversion.h"

/*
 * Makes a report of the recipients that failed or were delivered to, if the mail is a notification
 * with any. Returns whether that says it all, so that no message is needed.
 */
bool convert_notification(conversion *c, elem_octets lines, elem_octets sender, elem_octets text);

#endif
