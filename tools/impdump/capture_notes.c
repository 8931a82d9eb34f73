#include "impdump/capture_notes.h"

#include "base/calendar.h"
#include "lib/cli/cli.h"

#include <inttypes.h>

static int status_for(const capture_outcome *read, obstacle reason)
{
    bool is_all = read->notes->passed[reason].frames == read->frames;

    if ((reason == OBSTACLE_LINK_TYPE && !read->found_any) ||
        (reason == OBSTACLE_UNFIT_FILTER && is_all))
        return EXIT_TROUBLE;
    /* What the filter leaves out was asked for. */
    return reason == OBSTACLE_STATE_LIMIT || (read->strict && reason != OBSTACLE_FILTER)
               ? EXIT_FAULTY_INPUT
               : EXIT_DONE;
}

static void tell_port(const capture_outcome *read, uint16_t port, const char *traffic_name,
                      const char *option)
{
    if (port != 0)
        cli_say("%s: port %u has traffic that resembles %s and was not read; %s %u reads it",
                read->input, port, traffic_name, option, port);
}

static void tell_steps_back(const capture_outcome *read)
{
    const capture_notes *notes = read->notes;
    GString *text = g_string_new(NULL);

    text_append_count(text, notes->steps_back, "time");
    calendar_append_seconds(g_string_append(text, ", by up to "), notes->longest_step_back);
    cli_say("%s: time runs backwards %s s, first at frame %u; delays may be wrong, and reordercap "
            "or mergecap puts packets in order",
            read->input, text->str, notes->first_step_back);
    buffer_free(text);
}

int capture_notes_tell(const capture_outcome *read)
{
    const capture_notes *notes = read->notes;
    int status = EXIT_DONE;

    for (obstacle reason = 0; reason < OBSTACLES; reason++) {
        if (notes->passed[reason].frames == 0)
            continue;

        char *text = passed_over_describe(reason, &notes->passed[reason]);

        cli_say("%s: %s", read->input, text);
        g_free(text);
        status = MAX(status, status_for(read, reason));
    }
    /* Loss on a link would hit any fragment, and not nearly always the later ones. */
    if (notes->lone_first_fragments * 2 > notes->passed[OBSTACLE_FRAGMENTS].frames)
        cli_say("%s: the later fragments of %" PRIu64
                " datagrams were not captured; a port filter does that, since only the first "
                "fragment has the ports, so filter by host or by protocol",
                read->input, notes->lone_first_fragments);
    if (notes->steps_back > 0)
        tell_steps_back(read);
    if (read->unmatched_acks > 0)
        cli_say("%s: Acks for messages that were not captured: %" PRIu64 "; --report lists them",
                read->input, read->unmatched_acks);
    if (!read->found_any)
        cli_say("%s: no IMP or P_MUL traffic, no mail and no articles were found in %u packets",
                read->input, read->frames);
    tell_port(read, notes->likely_pmul_port, "P_MUL", "--udp-port");
    tell_port(read, notes->likely_imp_port, "IMP", "--tcp-port");
    tell_port(read, notes->likely_nntp_port, "NNTP", "--nntp-port");
    return status;
}
