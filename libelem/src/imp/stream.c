#include "imp/stream.h"

#include "imp/bag.h"
#include "imp/fields.h"
#include "imp/framer.h"

struct elem_stream {
    budget_entry entry; /* in the queue while part of a bag is held */
    GList link;
    elem_tracker *tracker;
    imp_framer framer;
    elem_packet latest;
    uint64_t end_case; /* where will the unfinished bag end? 0 if no segment has asked */
    uint32_t next_sequence;
    uint32_t bags;
};

typedef struct bag_finding {
    elem_finding finding;
    imp_setting setting;
    span in_segment; /* if it has no copy */
    size_t copied;
    uint8_t copy[];
} bag_finding;

typedef struct segment_finding {
    elem_finding finding;
    span at;
    size_t offset; /* in the stream */
    uint64_t end_case;
} segment_finding;

static elem_octets data_of(const bag_finding *bag, elem_octets fed)
{
    return bag->copied > 0 ? octets_of(bag->copy, bag->copied) : octets_at(fed, bag->in_segment);
}

static void report_bag(const elem_finding *finding, elem_octets fed)
{
    const bag_finding *bag = (const bag_finding *)finding;

    imp_report_bag(finding->tracker->decoder, data_of(bag, fed), &bag->setting);
}

static void report_padding(const elem_finding *finding, elem_octets fed)
{
    const bag_finding *padding = (const bag_finding *)finding;

    imp_report_padding(finding->tracker->decoder, data_of(padding, fed), padding->setting.offset);
}

static void clear_bag(elem_finding *finding)
{
    g_free(((bag_finding *)finding)->setting.links.items);
}

static void report_segment(const elem_finding *finding, elem_octets fed)
{
    const segment_finding *segment = (const segment_finding *)finding;
    elem_decoder *out = finding->tracker->decoder;
    elem_octets part = octets_at(fed, segment->at);
    span whole = {0, part.size};

    report_enter(out, "Segment", part, segment->offset);
    report_value(out, ELEM_EVENT_OPEN, &imp_segment, whole, (elem_value){.number = part.size},
                 NULL);
    report_frame(out, &imp_reassembled_in, tracker_settled_in(finding->tracker, segment->end_case));
    report_close(out, &imp_segment, whole);
    report_leave(out);
}

static void yield_data(elem_stream *stream, const imp_unit *unit, elem_octets segment)
{
    static const finding_class bag_class = {.report = report_bag, .clear = clear_bag};
    static const finding_class padding_class = {.report = report_padding};
    elem_tracker *tracker = stream->tracker;
    size_t copied = unit->in_piece ? 0 : unit->data.size;
    bag_finding *bag = finding_new(tracker, unit->kind == UNIT_BAG ? &bag_class : &padding_class,
                                   sizeof *bag + copied, &tracker->pass.packet);

    bag->setting =
        (imp_setting){.offset = unit->offset, .skipped = unit->skipped, .orphan = unit->orphan};
    if (unit->kind == UNIT_BAG) {
        bag->setting.number = ++stream->bags;
        bag->setting.links = transactions_enter(tracker, unit->data);
    }
    bag->copied = copied;
    memcpy(bag->copy, unit->data.data, copied);
    if (unit->in_piece)
        bag->in_segment = span_of(segment, unit->data);
    tracker_settle_here(tracker, stream->end_case);
    tracker_yield(&bag->finding, false);
}

static void yield_units(elem_stream *stream, elem_octets segment, bool last)
{
    elem_tracker *tracker = stream->tracker;
    imp_unit unit;

    for (; framer_next(&stream->framer, last, &unit); stream->end_case = 0) {
        switch (unit.kind) {
        case UNIT_BAG:
        case UNIT_PADDING:
            yield_data(stream, &unit, segment);
            break;
        case UNIT_TOO_LARGE:
            tracker_notice(tracker, &imp_protocol, &imp_limit, unit.offset, "bag %u passes %s",
                           ++stream->bags,
                           describe_limit(tracker->decoder, ELEM_OPTION_MAX_SIZE).text);
            break;
        case UNIT_STRAY_ENDLIST:
            tracker_notice(tracker, &imp_protocol, &imp_stray_endlist, unit.offset,
                           "expected a bag, found ENDLIST outside any list");
            break;
        case UNIT_NOT_A_BAG:
            tracker_notice(
                tracker, &imp_protocol, &imp_not_a_bag, unit.offset,
                "expected a bag, which is a LIST, found the octet 0x%02x (%s); searching "
                "for the next bag",
                unit.octet, code_name(unit.octet));
            break;
        case UNIT_MID_STREAM:
            tracker_notice(tracker, &imp_protocol, &imp_mid_stream, unit.offset,
                           "the start of this bag was not captured; searching for the next bag");
            break;
        }
    }
}

static void yield_segment(elem_stream *stream, elem_octets segment)
{
    static const finding_class class = {.report = report_segment};
    elem_tracker *tracker = stream->tracker;
    size_t size = MIN(stream->framer.window.size, segment.size);

    if (size == 0 || stream->latest.frame == 0)
        return;
    if (stream->end_case == 0)
        stream->end_case = tracker_open_case(tracker);

    segment_finding *part = finding_new(tracker, &class, sizeof *part, &stream->latest);

    part->at = (span){segment.size - size, size};
    part->offset = stream->framer.offset + stream->framer.window.size - size;
    part->end_case = stream->end_case;
    tracker_yield(&part->finding, false);
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    yield_units(stream, octets_of(NULL, 0), true);
    tracker_notice(stream->tracker, &imp_protocol, &imp_gap, stream->framer.offset,
                   "%zu octets of the stream are missing, %s; searching for the next bag", lost,
                   cause);
    framer_lose(&stream->framer, lost);
    stream->end_case = 0;
}

void imp_stream_flush(elem_stream *stream)
{
    elem_packet latest = tracker_revisit(stream->tracker, &stream->latest);

    budget_remove(&stream->tracker->state, &stream->entry);
    yield_units(stream, octets_of(NULL, 0), true);
    tracker_resume(stream->tracker, &latest);
}

static void release(budget_entry *entry, release_reason reason)
{
    elem_stream *stream = (elem_stream *)entry;
    char what[96];

    if (reason == RELEASE_AT_END) {
        imp_stream_flush(stream);
        return;
    }
    g_snprintf(what, sizeof what, "%zu octets of an unfinished bag, last seen in frame %u",
               stream->framer.window.size, stream->latest.frame);
    tracker_notice_dropped(stream->tracker, &imp_limit, what);
    framer_lose(&stream->framer, 0);
    stream->end_case = 0;
}

elem_stream *elem_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start)
{
    const uint64_t *limits = tracker->decoder->limits;
    elem_stream *stream = g_new(elem_stream, 1);

    *stream = (elem_stream){
        .entry.release = release,
        .link.data = stream,
        .tracker = tracker,
        .next_sequence = sequence,
    };
    framer_init(&stream->framer, at_start, (uint32_t)limits[ELEM_OPTION_MAX_DEPTH],
                (size_t)limits[ELEM_OPTION_MAX_SIZE]);
    g_queue_push_tail_link(&tracker->streams, &stream->link);
    return stream;
}

void elem_stream_feed(elem_stream *stream, const elem_packet *packet, uint32_t sequence,
                      elem_octets segment, size_t missing)
{
    elem_tracker *tracker = stream->tracker;
    uint32_t behind = stream->next_sequence - sequence;
    size_t seen = behind <= INT32_MAX ? behind : 0;
    size_t size = segment.size + missing;

    if (size <= seen)
        return;
    tracker->pass.packet = stream->latest = *packet;
    if (behind > INT32_MAX)
        lose(stream, sequence - stream->next_sequence, "before this segment");
    stream->next_sequence = sequence + (uint32_t)size;
    if (seen < segment.size) {
        framer_push(&stream->framer, octets_from(segment, seen));
        yield_units(stream, segment, false);
    }
    if (missing > 0)
        lose(stream, MIN(missing, size - seen), "cut off by the capture's snap length");
    else
        yield_segment(stream, segment);
    if (stream->framer.window.size > 0)
        budget_charge(&tracker->state, &stream->entry, framer_footprint(&stream->framer));
    else
        budget_remove(&tracker->state, &stream->entry);
    budget_enforce(&tracker->state);
}

void elem_stream_close(elem_stream *stream)
{
    imp_stream_flush(stream);
    g_queue_unlink(&stream->tracker->streams, &stream->link);
    framer_clear(&stream->framer);
    g_free(stream);
}
