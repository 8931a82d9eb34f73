/* One impfuzz run: what it may spend, and what has come of it. */
#ifndef IMPFUZZ_CAMPAIGN_H
#define IMPFUZZ_CAMPAIGN_H

#include "impfuzz/corpus.h"
#include "impfuzz/findings.h"
#include "impfuzz/subject.h"

typedef struct campaign {
    subject program;
    corpus *inputs;
    findings found;
    uint64_t runs;
    gint64 start;
    gint64 time; /* microseconds; 0 for no limit */
    bool forced; /* it goes on whatever the dry run shows */

    size_t seeds_done;
    gint64 mutants_start;
    uint64_t done; /* this and the next count only mutants */
    uint64_t accepted;
    GArray *endings;     /* a tally of exit statuses, or of replies */
    const char *trouble; /* why the run shows less than it should, or NULL */
    GString *trouble_output;
} campaign;

/* The seeds get at most half of the time, so that some is left for mutants. */
bool campaign_has_time(const campaign *c, bool for_seeds);

void campaign_show_progress(const campaign *c);

/* Says what keeps the run from passing. `output` shows why, and may be NULL. */
void campaign_give_up(campaign *c, const char *trouble, const GString *output);

/* Says what happened, fills in the report, and returns the exit status. */
int campaign_conclude(campaign *c, const char *tally_title, junit *report);

#endif
