#include "lib/catalogue/layers.h"

/* The first row that fits counts, so a prefix stands before any shorter one. */
static const case_layer layers[] = {
    {"sharing", "RFC 759 3.7", {"share-"}, {"imp.share."}},
    {"documents", "RFC 767 2", {"rfc767-"}, {NULL}},
    {"elements", "RFC 759 3.7", {NULL}, {"imp.elem."}},
    {"messages", "RFC 759 3.2", {NULL}, {"imp."}},
    {"CompressedData", "RFC 8494 3.2", {"cdt-", "ber-", "zlib-"}, {"mule.cdt."}},
    {"pmul", "ACP 142", {"pmul-"}, {"mule.pdu.", "mule.incomplete"}},
    {"envelope", "RFC 8494 3.1", {"envelope-"}, {"mule."}},
    {"p1", "X.411, X.420", {"p1-"}, {"mixer.p1."}},
    {"mixer", "RFC 2156 5.3", {"mixer-"}, {"mixer."}},
    {"batches", "RFC 1036 4.3", {"batch-"}, {"netnews.batch."}},
    {"news", "RFC 1036 2", {NULL}, {"netnews."}},
};

static bool begins_with_any(elem_octets text, const char *const *prefixes)
{
    while (*prefixes != NULL && !octets_begin(text, *prefixes))
        prefixes++;
    return *prefixes != NULL;
}

const case_layer *layer_named(elem_octets name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        if (octets_are(name, layers[i].name))
            return &layers[i];
    }
    return NULL;
}

const case_layer *layer_of_diagnostic(const elem_field *diagnostic)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        if (begins_with_any(octets_of_string(diagnostic->name), layers[i].diagnostics))
            return &layers[i];
    }
    return NULL;
}

const case_layer *layer_of_case(elem_octets name, const elem_field *gravest)
{
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        if (begins_with_any(name, layers[i].cases))
            return &layers[i];
    }
    return gravest != NULL ? layer_of_diagnostic(gravest) : NULL;
}
