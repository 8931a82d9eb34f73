#include "impdump/reading.h"

#include "impdump/pasted.h"
#include "impdump/prefetch.h"
#include "lib/capture/ip.h"
#include "lib/capture/other_formats.h"
#include "lib/capture/reader.h"
#include "lib/capture/wrappers.h"
#include "lib/cli/cli.h"
#include "lib/cli/folder.h"
#include "lib/cli/output.h"
#include "lib/cli/saved_text.h"
#include "lib/notation/writer.h"
#include "track/tracker.h"

#include <errno.h>

enum {
    SPELLED_PART = 1 << 20 /* octets */
};

static int detect(input *in)
{
    return capture_detect(input_peek(in, 4)) ? KIND_CAPTURE : (int)input_kind(in);
}

/* What comes down a pipe must be shown at once, so only a file is read ahead. */
static unsigned threads_for(const session *run, const input *in)
{
    return input_is_file(in) ? run->settings->threads : 1;
}

static void read_capture(session *run, input *in)
{
    capture_reader reader = {take_packet, run, run->settings->filter};
    unsigned threads = threads_for(run, in);
    prefetch *workers = threads > 1 ? prefetch_new(run->decoder, threads, take_packet, run) : NULL;

    if (!input_is_file(in))
        tracker_tell_events(run->tracker);
    if (workers != NULL)
        reader = (capture_reader){prefetch_add, workers, reader.filter};
    note_capture(run);
    run->capture = in;
    run->helpers = fan_out_new(&run->shown, threads);

    char *fault = capture_read(&reader, in);

    g_clear_pointer(&workers, prefetch_finish);
    g_clear_pointer(&run->helpers, fan_out_finish);
    run->capture = NULL;
    if (fault != NULL && !cli_interrupted() && !has_enough_packets(run)) {
        char *what = g_strdup_printf("the capture is cut off or damaged after frame %u: %s",
                                     run->seen.packet.frame, fault);

        complain(run, EXIT_FAULTY_INPUT, what);
        g_free(what);
    }
    g_free(fault);
}

/* Prints the next part of a stream in the notation, and returns it. */
static elem_octets spell_part(const session *run, input *in, elem_kind kind)
{
    size_t limit = MAX(SPELLED_PART, (size_t)run->decoder->limits[ELEM_OPTION_MAX_SIZE]);
    elem_octets part;
    size_t whole = 0;

    for (size_t wanted = SPELLED_PART; whole == 0; wanted *= 2) {
        part = octets_at(input_peek(in, wanted), (span){0, wanted});
        if (part.size < wanted)
            break;
        whole = notation_whole_part(part, kind);
        if (whole == 0 && wanted >= limit)
            whole = wanted;
        part.size = whole;
    }
    notation_print(part, kind);
    return part;
}

/* False if input of this kind is no stream. */
static bool read_stream(session *run, input *in, elem_kind kind)
{
    bool spells = run->settings->input_as_notation;
    elem_stream *stream = elem_stream_new(run->tracker, kind, 0, true);
    uint32_t sequence = 0;

    if (stream == NULL)
        return false;
    run->seen.ends = (endpoints){0};
    run->helpers = fan_out_new(&run->shown, spells ? 1 : threads_for(run, in));
    while ((run->seen.fed = spells ? spell_part(run, in, kind) : input_peek(in, 1)).size > 0) {
        elem_stream_feed(stream, &(elem_packet){0}, sequence, run->seen.fed, 0);
        sequence += (uint32_t)run->seen.fed.size;
        input_consume(in, run->seen.fed.size);
    }
    elem_stream_close(stream);
    g_clear_pointer(&run->helpers, fan_out_finish);
    return true;
}

static elem_octets peek_whole(const session *run, input *in)
{
    /* One octet past the limit is enough to refuse it. */
    return input_peek(in, (size_t)run->decoder->limits[ELEM_OPTION_MAX_SIZE] + 1);
}

static void read_whole(session *run, input *in, elem_kind kind)
{
    showing_take(&run->shown, &(unit){.kind = kind, .data = peek_whole(run, in)});
}

/* What is pasted is often one whole frame, or one PDU. False if it is neither. */
static bool read_pasted_packet(session *run, elem_octets data)
{
    slice inner = {data, 0};
    ip_datagram datagram;

    if (elem_is_pmul(data)) {
        run->seen.fed = data;
        elem_tracker_datagram(run->tracker, &(elem_packet){.frame = ++run->seen.packet.frame}, data,
                              0);
        showing_end_packet(&run->shown);
    } else if (wrappers_find_ip(LINK_ETHERNET, &inner) && ip_read(inner, &datagram)) {
        note_capture(run);
        take_packet(&(captured){.link_type = LINK_ETHERNET, .frame = {data, 0}}, run);
    } else {
        return false;
    }
    return true;
}

/* The octets that a text spells, or NULL. Only if it was named as hex is a mistake in it reported.
 */
static input *read_hex(session *run, input *in)
{
    size_t limit = (size_t)run->decoder->limits[ELEM_OPTION_MAX_SIZE];
    elem_octets saved = peek_whole(run, in);
    GString *text = typed_text_decode(saved.size <= limit ? saved : NO_OCTETS);
    GString *octets = g_string_new(NULL);
    mistake found = {0};

    if (saved.size > limit)
        mistake_at(&found, 0, "the text exceeds the limit of %zu octets (option --max-size)",
                   limit);
    else if (pasted_read(text, limit, run->settings->kind != KIND_HEX, octets, &found) &&
             octets->len == 0)
        mistake_at(&found, 0, "expected octets in hexadecimal, found none");
    if (found.text != NULL && run->settings->kind == KIND_HEX && !run->first_pass) {
        char *description = mistake_describe(&found, text);

        cli_say("%s:%s", run->shown.at.input, description);
        raise_status(run, EXIT_FAULTY_INPUT);
        g_free(description);
    }
    buffer_free(text);
    if (found.text == NULL)
        return input_of_buffer(run->shown.at.input, octets);
    buffer_free(octets);
    g_free(found.text);
    return NULL;
}

/* Prints an input in the notation. False if it was too large to be left for decoding too. */
static bool print_as_notation(session *run, input *in, int kind)
{
    elem_octets part = peek_whole(run, in);
    bool fits = part.size <= run->decoder->limits[ELEM_OPTION_MAX_SIZE];

    if (kind == KIND_CAPTURE)
        g_string_append(output_buffer(),
                        "# A capture. --unwrap spells the bags and messages inside it.\n");
    for (; part.size > 0; part = peek_whole(run, in)) {
        notation_print(part, kind != KIND_CAPTURE ? (elem_kind)kind : ELEM_KIND_UNKNOWN);
        if (fits)
            break;
        input_consume(in, part.size);
    }
    if (!fits)
        complain(run, EXIT_DONE,
                 "it is spelled whole, but is larger than --max-size, and so is not checked");
    return fits;
}

static void read_kind(session *run, input *in, int kind)
{
    if (kind != KIND_CAPTURE && read_stream(run, in, (elem_kind)kind))
        return;
    if (run->settings->input_as_notation && !print_as_notation(run, in, kind))
        return;
    if (kind == KIND_CAPTURE)
        read_capture(run, in);
    else if (!run->first_pass)
        read_whole(run, in, (elem_kind)kind);
}

/* Reads mail or news that was saved in UTF-16 or UTF-32, or with CR as its line end. */
static bool read_recoded(session *run, input *in)
{
    input *recoded = saved_text_recode(in, (size_t)run->decoder->limits[ELEM_OPTION_MAX_SIZE]);

    if (recoded == NULL)
        return false;
    read_kind(run, recoded,
              run->settings->kind != ELEM_KIND_UNKNOWN ? run->settings->kind : detect(recoded));
    input_close(recoded);
    return true;
}

/* False if the input is of no known kind. */
static bool read_input(session *run, input *in)
{
    const session_settings *settings = run->settings;
    int kind = settings->kind != ELEM_KIND_UNKNOWN ? settings->kind : detect(in);

    if ((kind == ELEM_KIND_UNKNOWN || kind_is_saved_text(kind)) && !settings->input_as_notation &&
        read_recoded(run, in))
        return true;
    /* Any octets can be spelled, and what is damaged beyond recognition was most likely a bag. */
    if (kind == ELEM_KIND_UNKNOWN && settings->input_as_notation)
        kind = ELEM_KIND_IMP;
    if (kind != KIND_HEX && kind != ELEM_KIND_UNKNOWN) {
        read_kind(run, in, kind);
        return true;
    }

    bool may_be_text =
        kind == KIND_HEX || octets_find(input_peek(in, 1), 0, 0) == input_peek(in, 1).size;
    input *spelled = may_be_text ? read_hex(run, in) : NULL;

    if (spelled == NULL)
        return kind == KIND_HEX;

    bool known = !settings->input_as_notation && read_pasted_packet(run, input_peek(spelled, 1));
    int inner = detect(spelled);

    if (!known && (inner != ELEM_KIND_UNKNOWN || kind == KIND_HEX)) {
        read_kind(run, spelled, inner != ELEM_KIND_UNKNOWN ? inner : ELEM_KIND_ELEMENTS);
        known = true;
    }
    input_close(spelled);
    return known;
}

/* Unless --as names another kind, only the mail and the news in a folder are read. */
static const char *read_in_folder(const char *path, input *in, void *context)
{
    session *run = context;
    int kind = run->settings->kind;
    char *name = run->names_in_folder[run->shown.at.input == run->names_in_folder[0]];
    const char *latest = run->shown.at.input;
    int status;

    g_strlcpy(name, path, sizeof run->names_in_folder[0]);
    run->shown.at.input = name;
    if ((kind != ELEM_KIND_UNKNOWN && !kind_is_saved_text(kind)) ||
        kind_is_saved_text(detect(in))) {
        read_input(run, in);
    } else if (!read_recoded(run, in)) {
        run->shown.at.input = latest;
        return detect(in) != ELEM_KIND_UNKNOWN
                   ? "it is neither mail nor news, and is read only if it is named"
                   : saved_text_excuse(in);
    }

    const char *fault = input_fault(in, &status);

    if (fault != NULL)
        complain(run, status, fault);
    return NULL;
}

void read_file(session *run, const char *path)
{
    if (is_folder(path)) {
        run->shown.at.several_inputs = true;
        raise_status(run, folder_read(path, read_in_folder, run, run->first_pass));
        return;
    }

    input *in = input_open(path);
    int status;

    run->shown.at.input = in != NULL ? input_name(in) : path;
    if (in == NULL) {
        complain(run, EXIT_TROUBLE, g_strerror(errno));
        return;
    }

    int kind = run->settings->kind;
    char *advice = (kind == ELEM_KIND_UNKNOWN || kind == KIND_CAPTURE) &&
                           !run->settings->input_as_notation && !capture_detect(input_peek(in, 4))
                       ? other_format_advise(input_peek(in, 4), path)
                       : NULL;

    if (advice != NULL) {
        complain(run, EXIT_TROUBLE, advice);
        g_free(advice);
        input_close(in);
        return;
    }

    bool known = read_input(run, in);
    const char *fault = input_fault(in, &status);

    if (fault != NULL)
        complain(run, status, fault);
    else if (!known)
        complain(run, EXIT_TROUBLE,
                 input_peek(in, 1).size == 0
                     ? "it is empty"
                     : "cannot tell what kind of input this is; name it with --as");
    input_close(in);
}
