/* What a header of a gateway's mail means, apart from all the ways in which it may be spelled. */
#ifndef IMPDUMP_DIFF_HEADER_MEANING_H
#define IMPDUMP_DIFF_HEADER_MEANING_H

#include "base/octets.h"

/* Appends a text that is the same for two values exactly if they mean the same. */
typedef void meaning_reader(GString *out, elem_octets value);

meaning_reader meaning_of_text;
meaning_reader meaning_of_keyword;
meaning_reader meaning_of_date; /* with its zone, which section 3.3.5 preserves */
meaning_reader meaning_of_number;
meaning_reader meaning_of_numbers; /* a set of labelled numbers, identifiers or information types */
meaning_reader meaning_of_address; /* "local@domain" */
meaning_reader meaning_of_mailboxes;
meaning_reader meaning_of_typed; /* "rfc822; ..." or "x400; ..." */
meaning_reader meaning_of_history;
meaning_reader meaning_of_ids;
meaning_reader meaning_of_mts_id;
meaning_reader meaning_of_trace;
meaning_reader meaning_of_codes; /* the reason and the diagnostic of a failure */

#endif
