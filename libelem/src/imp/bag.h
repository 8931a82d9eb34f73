/* Reporting a bag: each message's meaning, and beneath it its elements. */
#ifndef IMP_BAG_H
#define IMP_BAG_H

#include "imp/transaction.h"

/* What the stream knows about a bag. */
typedef struct imp_setting {
    size_t offset;
    uint64_t skipped;
    uint32_t number;
    bool orphan; /* a message whose bag began in lost octets */
    bool plain;  /* just elements */
    imp_links links;
    imp_bag *index; /* of the same octets, wherever they then were; or NULL */
} imp_setting;

void imp_report_bag(elem_decoder *out, elem_octets data, const imp_setting *setting);

/* Reports the NOPs and PADs between two bags. */
void imp_report_padding(elem_decoder *out, elem_octets data, size_t offset);

#endif
