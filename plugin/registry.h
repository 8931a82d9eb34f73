/* libelem's vocabulary, registered as Wireshark's protocols, fields and expert items. */
#ifndef PLUGIN_REGISTRY_H
#define PLUGIN_REGISTRY_H

#include "wireshark_api.h"

#include <elem/field.h>

typedef struct registered {
    int hf; /* a protocol's ID or a field's; -1 for a diagnostic or a content */
    int ett;
    expert_field expert;
} registered;

void registry_register(void);

registered *registry_of(const elem_field *field);

#endif
