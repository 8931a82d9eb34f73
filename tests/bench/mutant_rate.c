/*
 * Usage: mutant_rate COUNT INPUT... Makes impfuzz's mutants in memory, and prints their octets in
 * all.
 */
#include "impfuzz/corpus.h"
#include "lib/cli/cli.h"

int main(int argc, char **argv)
{
    cli_start("mutant_rate");
    if (argc < 3)
        cli_fail("expected a count and inputs");

    uint64_t count = cli_number("the count", argv[1], 1, UINT32_MAX);
    corpus *inputs = corpus_load(argv + 2, (size_t)argc - 2);
    size_t octets = 0;

    for (uint64_t number = 0; number < count; number++) {
        mutant made = corpus_mutant(inputs, number);

        octets += made.data->len;
        mutant_clear(&made);
    }
    g_print("%zu\n", octets);
    corpus_free(inputs);
    return 0;
}
