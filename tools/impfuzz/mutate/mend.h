/* Putting right what a change has left wrong around it, and wrapping it up again. */
#ifndef IMPFUZZ_MUTATE_MEND_H
#define IMPFUZZ_MUTATE_MEND_H

#include "lib/transmit/transmit.h"
#include "mule/cdt.h"

/* Works out the counts and sharing bits of all lists anew, taking their ENDLISTs as the truth. */
void mend_elements(GString *data);

/* Sets a PDU's length and checksum. */
void mend_pdu(GString *pdu);

/* The inflated payload of CompressedData, or NULL if there is none. */
GString *unwrap_payload(elem_octets message, bool *explicit_tags);

/* Makes `out` a capture of these datagrams, which are GStrings. */
void wrap_datagrams(GString *out, const GPtrArray *datagrams);

/* Makes `out` a capture of bags or of a message, sent over this link. */
void wrap_traffic(GString *out, const link_settings *settings, elem_octets data, bool is_message);

/* Puts `with` in place of the octets at `at`. It may lie in `data`. */
void replace_octets(GString *data, span at, elem_octets with);

#endif
