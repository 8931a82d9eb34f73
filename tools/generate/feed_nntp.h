/* News as an NNTP feed in a capture. */
#ifndef GENERATE_FEED_NNTP_H
#define GENERATE_FEED_NNTP_H

#include "generate/connection.h"

/* Offers an article to the server, which takes it. The first call opens the connection. */
void transmit_article(transmitter *link, elem_octets text);

/* The same for each article of a batch, compressed or not, or for a single one. */
void transmit_news(transmitter *link, elem_octets news);

#endif
