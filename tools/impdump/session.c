#include "impdump/session.h"

#include "impdump/capture_notes.h"
#include "impdump/file_shelf.h"
#include "impdump/reading.h"
#include "lib/capture/live.h"
#include "lib/cli/cli.h"
#include "lib/cli/scratch.h"
#include "pmul/transfer.h"
#include "track/tracker.h"

/* The name of the capture that has a frame, or NULL if that is the present input. */
static const char *earlier_input_of(const session *run, uint32_t frame)
{
    guint low = 0;

    for (guint high = run->captures->len; low < high;) {
        guint middle = low + (high - low) / 2;

        if (g_array_index(run->captures, capture_start, middle).frames_before < frame)
            low = middle + 1;
        else
            high = middle;
    }

    const char *name = low > 0 ? g_array_index(run->captures, capture_start, low - 1).name : NULL;

    return g_strcmp0(name, run->shown.at.input) != 0 ? name : NULL;
}

static void on_finding(elem_finding *finding, const elem_packet *packet, bool late, void *context)
{
    static const endpoints unknown;
    session *run = context;

    if (run->first_pass) {
        elem_finding_free(finding);
        return;
    }
    run->found_in_capture |= packet->frame != 0;

    unit found = {.finding = finding,
                  .data = run->seen.fed,
                  .packet = *packet,
                  .ends = late ? unknown : run->seen.ends,
                  .input = late ? earlier_input_of(run, packet->frame) : NULL,
                  .late = late};

    if (run->helpers != NULL)
        fan_out_take(run->helpers, &found);
    else
        showing_take(&run->shown, &found);
}

void take_packet(const captured *packet, void *context)
{
    session *run = context;

    if (has_enough_packets(run))
        return;
    traffic_add(packet, &run->seen);
    showing_end_packet(&run->shown);
    for (size_t i = 0; run->seen.origins != NULL && i < run->shown.printer_count; i++) {
        printer *output = run->shown.printers[i];

        if (output->packet != NULL)
            output->packet(output, packet, run->seen.packet.frame);
    }
    run->packets += packet->filtered == FILTER_PASSED;
    if (has_enough_packets(run) && run->capture != NULL)
        input_abandon(run->capture);
}

static void pass_time(int64_t time, void *context)
{
    session *run = context;

    traffic_idle(time, &run->seen);
    showing_end_packet(&run->shown);
}

session *session_new(const session_settings *settings)
{
    session *run = g_new0(session, 1);

    run->settings = settings;
    run->captures = g_array_new(FALSE, FALSE, sizeof(capture_start));
    showing_init(&run->shown, settings->strict);
    run->decoder = run->shown.decoder;
    return run;
}

elem_decoder *session_decoder(const session *run)
{
    return run->decoder;
}

void session_filter(session *run, filter *wanted, bool is_live)
{
    showing_filter(&run->shown, wanted, is_live);
}

void session_add_printer(session *run, printer *output)
{
    showing_add_printer(&run->shown, output);
}

static void tell_printers(const session *run, const char *what)
{
    for (size_t i = 0; i < run->shown.printer_count; i++) {
        printer *output = run->shown.printers[i];

        if (output->complaint != NULL)
            output->complaint(output, run->shown.at.input, what);
    }
}

void complain(session *run, int status, const char *what)
{
    if (run->first_pass)
        return;
    cli_say("%s: %s", run->shown.at.input, what);
    tell_printers(run, what);
    raise_status(run, status);
}

/* A mail that -c has cut short looks like one that lost PDUs. */
static void tell_packet_limit(session *run)
{
    static const char stopped[] =
        "-c ended the reading, so what seems to be missing may come later";

    if (run->settings->most_packets != UINT64_MAX && run->seen.packet.frame == 0 &&
        run->captures->len == 0)
        complain(run, EXIT_DONE, "-c counts packets, and has no effect on this input");
    else if (has_enough_packets(run) && run->shown.has_fault)
        complain(run, EXIT_DONE, stopped);
    else if (has_enough_packets(run))
        tell_printers(run, stopped);
}

static void begin_pass(session *run)
{
    if (run->tracker == NULL) {
        run->tracker = elem_tracker_new(run->decoder, on_finding, run);
        run->tracker->shelf = file_shelf_new(tracker_spare(run->decoder));
    }
    g_array_set_size(run->captures, 0);
    run->packets = 0;
    traffic_init(&run->seen, &run->settings->traffic, run->tracker);
    run->seen.origins = run->first_pass ? NULL : run->shown.origins;
}

static void end_pass(session *run)
{
    traffic_finish(&run->seen);
    showing_end_packet(&run->shown);
    elem_tracker_finish(run->tracker);
    if (!run->first_pass)
        tell_packet_limit(run);
    if (run->captures->len > 0 && !run->first_pass)
        raise_status(
            run,
            capture_notes_tell(&(capture_outcome){
                run->captures->len > 1 ? "the captures"
                                       : g_array_index(run->captures, capture_start, 0).name,
                &run->seen.notes, run->seen.packet.frame, transfers_unmatched_acks(run->tracker),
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

static hindsight_need hindsight_wanted(const session *run)
{
    hindsight_need need = HINDSIGHT_UNUSED;

    for (size_t i = 0; i < run->shown.printer_count; i++)
        need = MAX(need, run->shown.printers[i]->hindsight);
    /* A filter judges a mail and its verdict as one. */
    if (run->settings->hindsight_reason != NULL ||
        (need != HINDSIGHT_UNUSED && run->shown.choice != NULL))
        return HINDSIGHT_IN_PLACE;
    return need;
}

/* Only captures have hindsight, and only files can wait for it. */
static bool allows_hindsight(char **paths, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!input_is_repeatable(paths[i]))
            return false;
    }

    input *first = input_open(paths[0]);
    bool is_capture = first != NULL && capture_detect(input_peek(first, 4));

    g_clear_pointer(&first, input_close);
    return is_capture;
}

static void read_pass(session *run, char **paths, size_t count, hindsight_need gathered)
{
    run->first_pass = gathered == HINDSIGHT_IN_PLACE;
    begin_pass(run);
    if (gathered != HINDSIGHT_UNUSED)
        elem_tracker_keep_hindsight(run->tracker);
    if (gathered == HINDSIGHT_AT_END)
        tracker_postpone_news(run->tracker);
    for (size_t i = 0; i < count && !cli_interrupted() && !has_enough_packets(run); i++)
        read_file(run, paths[i]);
    end_pass(run);
}

void session_read_files(session *run, char **paths, size_t count)
{
    for (size_t i = 0; i < count && run->settings->hindsight_reason != NULL; i++)
        scratch_keep_input(paths[i], run->settings->hindsight_reason);
    sort_captures(paths, count);
    run->shown.at.several_inputs = count > 1;

    hindsight_need need = hindsight_wanted(run);

    if (need != HINDSIGHT_UNUSED && allows_hindsight(paths, count)) {
        read_pass(run, paths, count, need);
        if (need == HINDSIGHT_AT_END)
            return;
    }
    /* Ctrl-C ends what feeds a pipe as well, and what is unfinished then is worth reporting. */
    if (!input_is_repeatable(paths[count - 1]))
        cli_catch_interrupt();
    read_pass(run, paths, count, HINDSIGHT_UNUSED);
}

void session_read_interface(session *run, const char *interface)
{
    uint64_t dropped = 0;

    run->shown.at.input = interface;
    cli_catch_interrupt();
    begin_pass(run);
    note_capture(run);
    tracker_tell_events(run->tracker);
    if (!live_capture(&(capture_reader){take_packet, run, run->settings->filter}, pass_time,
                      interface, run->settings->most_packets, &dropped))
        raise_status(run, EXIT_TROUBLE);
    if (dropped > 0)
        traffic_pass_over(&run->seen, OBSTACLE_KERNEL, NULL,
                          &(elem_packet){.time = run->seen.packet.time}, dropped);
    end_pass(run);
}

int session_finish(session *run)
{
    int status = showing_finish(&run->shown, &run->seen.notes);
    shelf *store = run->tracker->shelf;

    status = MAX(status, run->status);
    elem_tracker_free(run->tracker);
    file_shelf_free(store);
    elem_decoder_free(run->decoder);
    g_array_unref(run->captures);
    g_free(run);
    return status;
}
