#include "impdump/session.h"

#include "impdump/capture_notes.h"
#include "impdump/reading.h"
#include "lib/capture/live.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "pmul/transfer.h"
#include "track/tracker.h"

static void on_event(const elem_event *event, void *context)
{
    session *run = context;
    scene *at = &run->at;

    if (event->kind == ELEM_EVENT_ENTER) {
        if (++at->source_count < MAX_SOURCES)
            at->sources[at->source_count] =
                (source){event->label, event->value.octets, event->offset};
        return;
    }
    if (event->kind == ELEM_EVENT_LEAVE) {
        at->source_count--;
        return;
    }

    telling how = run->decoder->telling;

    /* A later packet may overturn an event, so only the record counts. */
    if (how != TELLING_EVENT &&
        event->field->severity >=
            (run->settings->strict ? ELEM_SEVERITY_WARNING : ELEM_SEVERITY_ERROR))
        raise_status(run, EXIT_FAULTY_INPUT);
    for (size_t i = 0; i < run->printer_count; i++) {
        printer *output = run->printers[i];

        if (how == TELLING_RECORD || output->shows_events == (how == TELLING_EVENT))
            output->event(output, at, event);
    }
    output_pace();
}

void end_unit(session *run)
{
    for (size_t i = 0; i < run->printer_count; i++) {
        if (run->printers[i]->end_unit != NULL)
            run->printers[i]->end_unit(run->printers[i], &run->at);
    }
}

static void on_finding(elem_finding *finding, const elem_packet *packet, bool late, void *context)
{
    static const endpoints unknown;
    session *run = context;

    if (!run->first_pass) {
        run->at.packet = *packet;
        run->at.late = late;
        run->at.ends = late ? unknown : run->seen.ends;
        run->found_in_capture |= packet->frame != 0;
        elem_finding_report(finding, run->seen.fed);
        end_unit(run);
    }
    elem_finding_free(finding);
}

session *session_new(const session_settings *settings)
{
    session *run = g_new0(session, 1);

    run->settings = settings;
    run->at.decoder = run->decoder = elem_decoder_new(on_event, run);
    elem_decoder_select(run->decoder, NULL, false);
    return run;
}

elem_decoder *session_decoder(const session *run)
{
    return run->decoder;
}

void session_add_printer(session *run, printer *output)
{
    g_assert(run->printer_count < MAX_PRINTERS);
    run->printers[run->printer_count++] = output;
}

void complain(session *run, int status, const char *what)
{
    if (run->first_pass)
        return;
    cli_say("%s: %s", run->at.input, what);
    raise_status(run, status);
}

static void begin_pass(session *run)
{
    if (run->tracker == NULL)
        run->tracker = elem_tracker_new(run->decoder, on_finding, run);
    run->capture_count = 0;
    traffic_init(&run->seen, &run->settings->traffic, run->tracker);
}

static void end_pass(session *run)
{
    traffic_finish(&run->seen);
    elem_tracker_finish(run->tracker);
    if (run->capture_count > 0 && !run->first_pass)
        raise_status(
            run, capture_notes_tell(&(capture_outcome){
                     run->capture_count > 1 ? "the captures" : run->capture_name, &run->seen.notes,
                     run->seen.packet.frame, transfers_unmatched_acks(run->tracker),
                     run->found_in_capture, run->settings->strict}));
    elem_tracker_rewind(run->tracker);
}

typedef struct timed_path {
    char *path;
    int64_t time;
} timed_path;

static gint compare_times(gconstpointer a, gconstpointer b)
{
    int64_t left = ((const timed_path *)a)->time;
    int64_t right = ((const timed_path *)b)->time;

    return (left > right) - (left < right);
}

/* A shell puts cap10 before cap2, and a ring buffer wraps around. Other files keep their places. */
static void sort_captures(char **paths, size_t count)
{
    GArray *captures = g_array_new(FALSE, FALSE, sizeof(timed_path));

    for (size_t i = 0; count > 1 && i < count; i++) {
        input *in = input_is_repeatable(paths[i]) ? input_open(paths[i]) : NULL;
        timed_path found = {paths[i], in != NULL ? capture_first_time(in) : 0};

        g_clear_pointer(&in, input_close);
        if (found.time != 0) {
            g_array_append_val(captures, found);
            paths[i] = NULL;
        }
    }
    g_array_sort(captures, compare_times);
    for (size_t i = 0, next = 0; next < captures->len; i++) {
        if (paths[i] == NULL)
            paths[i] = g_array_index(captures, timed_path, next++).path;
    }
    g_array_unref(captures);
}

/* Whether a first pass is both possible and of use. */
static bool needs_two_passes(const session *run, char **paths, size_t count)
{
    bool useful = false;

    for (size_t i = 0; i < run->printer_count; i++)
        useful |= run->printers[i]->wants_hindsight;
    for (size_t i = 0; i < count; i++)
        useful &= input_is_repeatable(paths[i]);

    input *first = useful ? input_open(paths[0]) : NULL;

    useful = first != NULL && capture_detect(input_peek(first, 4));
    g_clear_pointer(&first, input_close);
    return useful;
}

static void read_pass(session *run, char **paths, size_t count)
{
    begin_pass(run);
    if (run->first_pass)
        elem_tracker_keep_hindsight(run->tracker);
    for (size_t i = 0; i < count && !cli_interrupted(); i++)
        read_file(run, paths[i]);
    end_pass(run);
}

void session_read_files(session *run, char **paths, size_t count)
{
    sort_captures(paths, count);
    run->at.several_inputs = count > 1;
    run->first_pass = needs_two_passes(run, paths, count);
    if (run->first_pass)
        read_pass(run, paths, count);
    run->first_pass = false;
    /* Ctrl-C ends what feeds a pipe as well, and what is unfinished then is worth reporting. */
    if (!input_is_repeatable(paths[count - 1]))
        cli_catch_interrupt();
    read_pass(run, paths, count);
}

void session_read_interface(session *run, const char *interface)
{
    uint64_t dropped = 0;

    run->at.input = interface;
    cli_catch_interrupt();
    begin_pass(run);
    note_capture(run);
    tracker_tell_events(run->tracker);
    if (!live_capture(&(capture_reader){traffic_add, &run->seen, run->settings->filter},
                      traffic_idle, interface, &dropped))
        raise_status(run, EXIT_TROUBLE);
    if (dropped > 0)
        traffic_pass_over(&run->seen, OBSTACLE_KERNEL, NULL,
                          &(elem_packet){.time = run->seen.packet.time}, dropped);
    end_pass(run);
}

int session_finish(session *run)
{
    int status = run->status;

    for (size_t i = 0; i < run->printer_count; i++) {
        if (run->printers[i]->finish != NULL)
            run->printers[i]->finish(run->printers[i], &run->seen.notes);
        status = MAX(status, run->printers[i]->has_failed ? EXIT_FAULTY_INPUT : EXIT_DONE);
        g_free(run->printers[i]);
    }
    output_flush();
    elem_tracker_free(run->tracker);
    elem_decoder_free(run->decoder);
    g_free(run);
    return status;
}
