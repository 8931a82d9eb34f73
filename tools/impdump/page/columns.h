/* What the page's tables show of each kind of record. */
#ifndef IMPDUMP_PAGE_COLUMNS_H
#define IMPDUMP_PAGE_COLUMNS_H

#include "impdump/page/listing.h"

extern const listing_column mail_columns[];
extern const listing_column transaction_columns[];
extern const listing_column article_columns[];
extern const listing_column diagnostic_columns[];

/* For the arrays of the totals. */
extern const listing_column receiver_columns[];
extern const listing_column priority_columns[];
extern const listing_column silence_columns[];
extern const listing_column inversion_columns[];
extern const listing_column smtp_columns[];
extern const listing_column unmatched_ack_columns[];

#endif
