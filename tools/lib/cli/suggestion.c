#include "lib/cli/suggestion.h"

enum {
    MAX_NAME = 64
};

static size_t edit_distance(const char *a, const char *b)
{
    size_t length = MIN(strlen(b), MAX_NAME);
    size_t row[MAX_NAME + 1];

    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] != '\0'; i++) {
        size_t diagonal = row[0]++;

        for (size_t j = 1; j <= length; j++) {
            size_t changed = diagonal + (g_ascii_tolower(a[i]) != g_ascii_tolower(b[j - 1]));

            diagonal = row[j];
            row[j] = MIN(changed, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void suggestion_consider(suggestion *search, const char *name)
{
    size_t distance = edit_distance(search->wanted, name);

    if (distance <= MAX(2, strlen(name) / 3) &&
        (search->best == NULL || distance < search->distance)) {
        search->best = name;
        search->distance = distance;
    }
}
