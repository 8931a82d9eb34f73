/* remote_send and remote_ask, for each transport. */
#ifndef IMPFUZZ_SERVER_EXCHANGE_H
#define IMPFUZZ_SERVER_EXCHANGE_H

#include "impfuzz/server/remote.h"

bool bags_send(remote *target, elem_octets bags);
response bags_ask(remote *target, elem_octets request, gint64 patience);

bool pdus_send(remote *target, elem_octets capture);
response pdus_ask(remote *target, elem_octets capture, gint64 patience);

#endif
