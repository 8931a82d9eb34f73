/* A campaign against a server. */
#ifndef IMPFUZZ_SERVER_SERVER_RUNS_H
#define IMPFUZZ_SERVER_SERVER_RUNS_H

#include "impfuzz/campaign.h"
#include "impfuzz/server/server.h"

/* Without a command to restart the server with, it stops at the first failure. */
void server_runs(campaign *c);

#endif
