#include "impdump/session.h"

#include "capture/reader.h"
#include "common/cli.h"
#include "common/output.h"

#include <errno.h>
#include <inttypes.h>

enum {
    MAX_PRINTERS = 3,
    DETECT_SIZE = 4096
};

struct session {
    const session_settings *settings;
    elem_decoder *decoder;
    elem_tracker *tracker;
    traffic seen;
    scene at;
    printer *printers[MAX_PRINTERS];
    size_t printer_count;
    bool rehearsing; /* this pass only gathers hindsight */
    bool read_capture;
    bool found_in_capture;
    int status;
};

static void raise_status(session *run, int status)
{
    run->status = MAX(run->status, status);
}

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
    if (event->field->severity >=
        (run->settings->strict ? ELEM_SEVERITY_WARNING : ELEM_SEVERITY_ERROR))
        raise_status(run, EXIT_FAULTY_INPUT);
    for (size_t i = 0; i < run->printer_count; i++)
        run->printers[i]->event(run->printers[i], at, event);
    output_pace();
}

static void end_unit(session *run)
{
    for (size_t i = 0; i < run->printer_count; i++) {
        if (run->printers[i]->end_unit != NULL)
            run->printers[i]->end_unit(run->printers[i], &run->at);
    }
}

static void on_finding(elem_finding *finding, const elem_packet *packet, bool late, void *context)
{
    session *run = context;

    if (!run->rehearsing) {
        run->at.packet = *packet;
        run->at.late = late;
        run->at.ends = late ? (endpoints){0} : run->seen.ends;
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

/* Says what is wrong with the input, once, and sets the exit status. */
static void complain(session *run, int status, const char *what)
{
    if (run->rehearsing)
        return;
    cli_say("%s: %s", run->at.input, what);
    raise_status(run, status);
}

static int detect(input *in)
{
    elem_octets start = input_peek(in, 4);

    if (capture_detect(start))
        return KIND_CAPTURE;
    /* A pipe may be slow, so do not wait for more than it takes to tell. */
    for (size_t had = 0; start.size > had && had < DETECT_SIZE; start = input_peek(in, had + 1)) {
        elem_kind kind = elem_detect(start.data, start.size);

        if (kind != ELEM_KIND_UNKNOWN)
            return (int)kind;
        had = start.size;
    }
    return ELEM_KIND_UNKNOWN;
}

static void read_capture(session *run, input *in)
{
    capture_reader reader = {traffic_add, &run->seen, run->settings->filter};
    uint64_t unknown = run->seen.unknown_links;
    char *fault = capture_read(&reader, in);

    run->read_capture = true;
    if (fault != NULL && !cli_interrupted()) {
        char *what = g_strdup_printf("the capture is cut off or damaged after frame %u: %s",
                                     run->seen.packet.frame, fault);

        complain(run, EXIT_FAULTY_INPUT, what);
        g_free(what);
    }
    if (run->seen.unknown_links > unknown) {
        char *what =
            g_strdup_printf("cannot read link type %u (%s); passed over %" PRIu64 " packets",
                            run->seen.unknown_link, capture_link_name(run->seen.unknown_link),
                            run->seen.unknown_links - unknown);

        complain(run, run->found_in_capture ? EXIT_DONE : EXIT_TROUBLE, what);
        g_free(what);
    }
    g_free(fault);
}

static void read_bags(session *run, input *in)
{
    elem_stream *stream = elem_stream_new(run->tracker, 0, true);
    uint32_t sequence = 0;

    run->seen.ends = (endpoints){0};
    while ((run->seen.fed = input_peek(in, 1)).size > 0) {
        elem_stream_feed(stream, &(elem_packet){0}, sequence, run->seen.fed, 0);
        sequence += (uint32_t)run->seen.fed.size;
        input_consume(in, run->seen.fed.size);
    }
    elem_stream_close(stream);
}

static void read_whole(session *run, input *in, elem_kind kind)
{
    /* One octet past the limit is enough for libelem to refuse it. */
    elem_octets all = input_peek(in, (size_t)run->decoder->limits[ELEM_OPTION_MAX_SIZE] + 1);

    run->at.packet = (elem_packet){0};
    run->at.ends = (endpoints){0};
    run->at.late = false;
    elem_decode(run->decoder, kind, all.data, all.size);
    end_unit(run);
}

static void read_file(session *run, const char *path)
{
    input *in = input_open(path);
    int status;

    run->at.input = in != NULL ? input_name(in) : path;
    if (in == NULL) {
        complain(run, EXIT_TROUBLE, g_strerror(errno));
        return;
    }

    int kind = run->settings->kind != ELEM_KIND_UNKNOWN ? run->settings->kind : detect(in);

    if (kind == KIND_CAPTURE)
        read_capture(run, in);
    else if (kind == ELEM_KIND_IMP)
        read_bags(run, in);
    else if (kind != ELEM_KIND_UNKNOWN && !run->rehearsing)
        read_whole(run, in, (elem_kind)kind);

    const char *fault = input_fault(in, &status);

    if (fault != NULL)
        complain(run, status, fault);
    else if (kind == ELEM_KIND_UNKNOWN)
        complain(run, EXIT_TROUBLE,
                 input_peek(in, 1).size == 0
                     ? "it is empty"
                     : "cannot tell what kind of input this is; name it with --as");
    input_close(in);
}

static void begin_pass(session *run)
{
    if (run->tracker == NULL)
        run->tracker = elem_tracker_new(run->decoder, on_finding, run);
    traffic_init(&run->seen, &run->settings->traffic, run->tracker);
}

static void end_pass(session *run)
{
    traffic_finish(&run->seen);
    elem_tracker_finish(run->tracker);
    elem_tracker_rewind(run->tracker);
    if (run->seen.dropped > 0) {
        char *what = g_strdup_printf(
            "dropped %" PRIu64 " unfinished IP datagrams or idle connections, because "
            "their share passes %s",
            run->seen.dropped, describe_limit(run->decoder, ELEM_OPTION_MAX_STATE).text);

        complain(run, EXIT_FAULTY_INPUT, what);
        g_free(what);
    }
    if (run->read_capture && !run->found_in_capture && !run->rehearsing)
        cli_say(
            "%s: no IMP or P_MUL traffic in %u packets; --tcp-port and --udp-port name other ports",
            run->at.input, run->seen.packet.frame);
}

/* Whether a first pass is both possible and of use. */
static bool should_rehearse(const session *run, char **paths, size_t count)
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
    if (run->rehearsing)
        elem_tracker_keep_hindsight(run->tracker);
    for (size_t i = 0; i < count && !cli_interrupted(); i++)
        read_file(run, paths[i]);
    end_pass(run);
}

void session_read_files(session *run, char **paths, size_t count)
{
    run->at.several_inputs = count > 1;
    run->rehearsing = should_rehearse(run, paths, count);
    if (run->rehearsing)
        read_pass(run, paths, count);
    run->rehearsing = false;
    /* Ctrl-C ends what feeds a pipe as well, and what is unfinished then is worth reporting. */
    if (!input_is_repeatable(paths[count - 1]))
        cli_catch_interrupt();
    read_pass(run, paths, count);
}

void session_read_interface(session *run, const char *interface)
{
    run->at.input = interface;
    run->read_capture = true;
    cli_catch_interrupt();
    begin_pass(run);
    capture_live(&(capture_reader){traffic_add, &run->seen, run->settings->filter}, interface);
    end_pass(run);
}

int session_finish(session *run)
{
    int status = run->status;

    for (size_t i = 0; i < run->printer_count; i++) {
        if (run->printers[i]->finish != NULL)
            run->printers[i]->finish(run->printers[i]);
        g_free(run->printers[i]);
    }
    output_flush();
    elem_tracker_free(run->tracker);
    elem_decoder_free(run->decoder);
    g_free(run);
    return status;
}
