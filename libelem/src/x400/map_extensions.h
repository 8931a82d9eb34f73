/* The extensions of X.411's envelopes. */
#ifndef X400_MAP_EXTENSIONS_H
#define X400_MAP_EXTENSIONS_H

#include "x400/mapping.h"

/* The standard ones that are mapped. */
enum {
    /* No standard one has the number 0, so it stands for MIXER's two lists of a DSN's fields. */
    EXTENSION_DSN_LISTS,
    EXTENSION_LOSS_PROHIBITED = 4,
    EXTENSION_LATEST_DELIVERY,
    EXTENSION_DELIVERY_METHOD,
    EXTENSION_FORWARDING_PROHIBITED,
    EXTENSION_FORWARDING_REQUEST,
    EXTENSION_DELIVERY_MODES,
    EXTENSION_REGISTERED_MAIL,
    EXTENSION_NUMBER_FOR_ADVICE,
    EXTENSION_RENDITION,
    EXTENSION_RETURN_ADDRESS,
    EXTENSION_PHYSICAL_REPORT,
    EXTENSION_PROOF_REQUEST = 22,
    EXTENSION_CORRELATOR,
    EXTENSION_REDIRECTIONS = 25,
    EXTENSION_EXPANSIONS,
    EXTENSION_FORWARDING_ADDRESS,
    EXTENSION_ORIGIN_AND_EXPANSIONS = 30,
    EXTENSION_REPORTING_LIST,
    EXTENSION_INTERNAL_TRACE = 38
};

/* A set of them is a sum of these. */
#define EXTENSION(name) (UINT64_C(1) << EXTENSION_##name)

#define MAPPED_FOR_MESSAGE \
    (EXTENSION(LOSS_PROHIBITED) | EXTENSION(LATEST_DELIVERY) | EXTENSION(RETURN_ADDRESS) | \
     EXTENSION(EXPANSIONS) | EXTENSION(INTERNAL_TRACE))

/* These become comments: DELIVERY_METHOD to PHYSICAL_REPORT, without RETURN_ADDRESS. */
#define MAPPED_FOR_RECIPIENT \
    ((2 * EXTENSION(PHYSICAL_REPORT) - EXTENSION(DELIVERY_METHOD) - EXTENSION(RETURN_ADDRESS)) | \
     EXTENSION(REDIRECTIONS))

/* The value of a standard extension in a list, and of a private one. */
ber_value extension_value(ber_value extensions, int64_t number);
ber_value private_extension_value(ber_value extensions, const char *oid);

/* Whether it is outside `mapped` and critical, so that a gateway may not pass its message on. */
bool extension_is_refused(ber_value extension, uint64_t mapped);

void append_extension_name(GString *out, ber_value extension);

/* Adds those outside `mapped` to `m->value`. If `must_map`, a critical one is a fault. */
void extensions_discard(mapping *m, ber_value extensions, uint64_t mapped, bool must_map);

/* Makes a header of each name and time in a history, the latest first. */
void put_history(mapping *m, const char *name, ber_value history);

#endif
