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

/* The seeds are the inputs as they are, and one that is empty, if any was given. */
size_t corpus_size(const corpus *inputs);
mutant corpus_seed(const corpus *inputs, size_t index);

/* Changes a seed as need be. False if it is of no use. */
typedef bool seed_adapter(GString *seed, const void *context);

/* Keeps the seeds that `adapt` passes, and returns how many it left out. */
size_t corpus_adapt(corpus *inputs, seed_adapter *adapt, const void *context);

/* Has the chosen mutators whose names match a pattern picked so many times as often. */
void corpus_favour(corpus *inputs, const char *pattern, unsigned times);

/* It depends only on the inputs, the options and `number`. */
mutant corpus_mutant(const corpus *inputs, uint64_t number);

static inline void mutant_clear(mutant *m)
{
    g_clear_pointer(&m->data, buffer_free);
    g_clear_pointer(&m->lineage, buffer_free);
}

/* The paths of the inputs in a folder, by name; or the path itself if it is no folder. */
GPtrArray *files_at(const char *path);

/* As --kind names it. */
const char *kind_extension(elem_octets data);

#endif
