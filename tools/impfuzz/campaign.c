#include "impfuzz/campaign.h"

#include "base/text.h"
#include "impfuzz/child.h"
#include "impfuzz/tally.h"
#include "lib/cli/cli.h"
#include "lib/cli/progress.h"

#include <inttypes.h>

bool campaign_has_time(const campaign *c, bool for_seeds)
{
    return !cli_interrupted() && (c->time == 0 || g_get_monotonic_time() - c->start <
                                                      (for_seeds ? c->time / 2 : c->time));
}

static quotation status_of(const campaign *c)
{
    gint64 spent = g_get_monotonic_time() - c->mutants_start + 1;
    quotation status;

    g_snprintf(status.text, sizeof status.text,
               "%" PRIu64 " runs, %.0f a second; failures: %" PRIu64 ", findings: %u", c->done,
               (double)c->done * G_USEC_PER_SEC / (double)spent, c->found.failures,
               c->found.list->len);
    return status;
}

void campaign_show_progress(const campaign *c)
{
    if (c->mutants_start == 0)
        progress_show("dry run: %zu of %zu seeds", c->seeds_done, corpus_size(c->inputs));
    else
        progress_show("%s", status_of(c).text);
}

void campaign_give_up(campaign *c, const char *trouble, const GString *output)
{
    c->trouble = trouble;
    cli_say("%s%s", trouble, output != NULL ? ":" : "");
    if (output != NULL) {
        buffer_set(c->trouble_output, octets_of_buffer(output));
        transcript_show(output);
    }
}

int campaign_conclude(campaign *c, const char *tally_title, junit *report)
{
    size_t untried = corpus_size(c->inputs) - c->seeds_done;

    if (c->done > 0 && untried > 0)
        cli_say("for lack of time, %zu of the seeds were not tried unmutated", untried);
    if (cli_interrupted())
        cli_say("interrupted");
    if (c->trouble == NULL && c->done == 0 && c->runs > 0 && c->found.failures == 0)
        campaign_give_up(c, "no mutant was run", NULL);
    tally_say(c->endings, tally_title);
    if (c->endings->len > 0)
        cli_say("it accepted %" PRIu64 " of %" PRIu64 " mutants (%.1f%%)", c->accepted, c->done,
                100 * (double)c->accepted / (double)c->done);

    quotation status = status_of(c);

    findings_report(&c->found, report);
    if (c->trouble != NULL)
        junit_add(report, "impfuzz", "run", JUNIT_ERROR, c->trouble,
                  octets_of_buffer(c->trouble_output));
    else if (c->found.failures == 0)
        junit_add(report, "impfuzz", "run", JUNIT_PASSED, NULL, octets_of_string(status.text));
    /* "failures: 0" must not be the last word on a run that has tested nothing. */
    if (c->trouble == NULL || c->found.failures > 0)
        cli_say("%s", status.text);
    if (c->found.failures > 0)
        return EXIT_FAULTY_INPUT;
    return c->trouble != NULL ? EXIT_TROUBLE : EXIT_DONE;
}
