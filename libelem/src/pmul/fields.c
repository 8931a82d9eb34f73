#include "pmul/fields.h"

#include "pmul/pdu.h"

const elem_value_name pmul_type_names[] = {
    {PDU_DATA, "Data"},
    {PDU_ACK, "Ack"},
    {PDU_ADDRESS, "Address"},
    {PDU_DISCARD, "Discard"},
    {PDU_ANNOUNCE, "Announce"},
    {PDU_REQUEST, "Request"},
    {PDU_REJECT, "Reject"},
    {PDU_RELEASE, "Release"},
    {PDU_FEC_ADDRESS, "FEC Address"},
    {PDU_EXTRA_ADDRESS, "Extra Address"},
    {PDU_EXTRA_FEC_ADDRESS, "Extra FEC Address"},
    {0, NULL},
};

VOCABULARY_DEFINE(PMUL_FIELDS, pmul_vocabulary);
