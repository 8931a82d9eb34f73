/* The fields of one PDU, and the faults that it has by itself. */
#ifndef PMUL_PDU_SHOW_H
#define PMUL_PDU_SHOW_H

#include "pmul/pdu.h"
#include "report/report.h"

/* Opens the PDU's group and shows it; the caller adds what it knows, and closes the group. */
void pdu_show_open(elem_decoder *out, const pmul_pdu *pdu, size_t datagram_size,
                   const char *remark);

#endif
