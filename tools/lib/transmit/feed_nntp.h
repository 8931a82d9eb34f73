/* News as an NNTP feed in a capture. */
#ifndef LIB_TRANSMIT_FEED_NNTP_H
#define LIB_TRANSMIT_FEED_NNTP_H

#include "lib/transmit/connection.h"

/* Offers an article, or each of a batch, to the server. The first call opens the connection. */
void transmit_news(transmitter *link, elem_octets news);

#endif
