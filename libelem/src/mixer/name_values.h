/* The values in RFC 2156's grammar that name a domain, a message or a person. */
#ifndef MIXER_NAME_VALUES_H
#define MIXER_NAME_VALUES_H

#include "mixer/values.h"

value_reader read_global_id;
value_reader read_mts_id;
value_reader read_mailboxes;
value_reader read_history; /* a mailbox and a date */
value_reader read_redirection;
value_reader read_typed; /* "type; name", as in RFC 3464 */

/* Shows a mailbox's address, with the attributes if its local part is an O/R address. */
void mailbox_show(elem_decoder *out, const elem_field *field, elem_octets address, span at);
bool mailbox_has_or_address(elem_octets address);

/* Shows "[domain;local]", which need not lie in the source. False if it is not of that form. */
bool mts_id_show(elem_decoder *out, const elem_field *field, elem_octets text, span at);

#endif
