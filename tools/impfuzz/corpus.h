/* The inputs to mutate, and the numbered mutants that a seed makes of them. */
#ifndef IMPFUZZ_CORPUS_H
#define IMPFUZZ_CORPUS_H

#include "base/octets.h"

/* --seed, --mutator, --depth and --kind. */
extern const GOptionEntry corpus_options[];

typedef struct corpus corpus;

/* Loads files and folders or, if there are none, the catalogue. Exits if it cannot. */
corpus *corpus_load(char **paths, size_t count);
void corpus_free(corpus *inputs);

/* For buffer_free, both. */
typedef struct mutant {
    GString *data;
    GString *lineage; /* its input and its mutations, as in "deliver+elem-type@57" */
} mutant;

/* It depends only on the inputs, the options and `number`. */
mutant corpus_mutant(const corpus *inputs, uint64_t number);

static inline void mutant_clear(mutant *m)
{
    g_clear_pointer(&m->data, buffer_free);
    g_clear_pointer(&m->lineage, buffer_free);
}

/* As --kind names it. */
const char *kind_extension(elem_octets data);

#endif
