#include "imp/stream.h"

#include "imp/bag.h"
#include "imp/fields.h"
#include "imp/framer.h"

typedef struct bag_stream {
    elem_stream base;
    imp_framer framer;
    uint64_t end_case; /* where will the unfinished bag end? 0 if no segment has asked */
    uint32_t bags;
} bag_stream;

/* What the findings about octets of the stream begin with. */
typedef struct part_finding {
    elem_finding finding;
    elem_decoder *out;
    span at; /* in what was fed */
} part_finding;

typedef struct bag_finding {
    part_finding part; /* its span is empty if it has a copy */
    imp_setting setting;
    size_t copied;
    uint8_t copy[];
} bag_finding;

typedef struct segment_finding {
    part_finding part;
    size_t offset; /* in the stream */
    uint64_t end_case;
} segment_finding;

/* The verdict on where a bag ends, with the transactions that it is part of. */
typedef struct bag_end {
    elem_finding finding;
    size_t count;
    uint32_t transactions[];
} bag_end;

enum {
    MOST_LINKED = 256 /* transactions that each segment of a bag names */
};

static elem_octets data_of(const bag_finding *bag, elem_octets fed)
{
    return bag->copied > 0 ? octets_of(bag->copy, bag->copied) : octets_at(fed, bag->part.at);
}

static void report_bag(const elem_finding *finding, elem_octets fed)
{
    const bag_finding *bag = (const bag_finding *)finding;

    imp_report_bag(bag->part.out, data_of(bag, fed), &bag->setting);
}

static void report_padding(const elem_finding *finding, elem_octets fed)
{
    const bag_finding *padding = (const bag_finding *)finding;

    imp_report_padding(padding->part.out, data_of(padding, fed), padding->setting.offset);
}

static void shrink_bag(elem_finding *finding)
{
    imp_setting *setting = &((bag_finding *)finding)->setting;

    if (setting->index != NULL)
        imp_bag_clear(setting->index);
    g_clear_pointer(&setting->index, g_free);
}

static void clear_bag(elem_finding *finding)
{
    shrink_bag(finding);
    imp_links_clear(&((bag_finding *)finding)->setting.links);
}

static void report_segment(const elem_finding *finding, elem_octets fed)
{
    const segment_finding *segment = (const segment_finding *)finding;
    elem_decoder *out = segment->part.out;
    const bag_end *end = tracker_verdict(finding->tracker, segment->end_case);
    elem_octets part = octets_at(fed, segment->part.at);
    span whole = {0, part.size};

    report_enter(out, "Segment", part, segment->offset);
    report_value(out, ELEM_EVENT_OPEN, &imp_segment, whole, (elem_value){.number = part.size},
                 NULL);
    report_frame(out, &imp_reassembled_in, end != NULL ? end->finding.packet.frame : 0);
    for (size_t i = 0; end != NULL && i < end->count; i++)
        report_number(out, &imp_stream, NOWHERE, end->transactions[i]);
    report_close(out, &imp_segment, whole);
    report_leave(out);
}

static const finding_class bag_class = {
    .report = report_bag, .shrink = shrink_bag, .clear = clear_bag};
static const finding_class padding_class = {.report = report_padding};
static const finding_class segment_class = {.report = report_segment};

/* The size of a bag as a worker would see it, or SIZE_MAX. Articles are looked up as they are
 * shown. */
static uint64_t detached_size(const bag_finding *bag)
{
    const imp_setting *setting = &bag->setting;

    for (size_t i = 0; i < setting->links.count; i++) {
        if (setting->links.items[i].news != NULL)
            return SIZE_MAX;
    }
    return MAX(bag->copied + bag->part.at.length,
               setting->index != NULL ? setting->index->bulk.size : 0);
}

size_t imp_finding_detach(elem_finding *finding, size_t most, elem_octets *fed)
{
    part_finding *part = (part_finding *)finding;
    uint64_t size = SIZE_MAX;

    if (finding->class == &segment_class)
        size = part->at.length;
    else if (finding->class == &bag_class || finding->class == &padding_class)
        size = detached_size((const bag_finding *)finding);
    if (size > most)
        return SIZE_MAX;
    *fed = octets_at(*fed, part->at);
    part->at.offset = 0;
    return (size_t)size;
}

void imp_finding_report_to(elem_finding *finding, elem_decoder *out)
{
    ((part_finding *)finding)->out = out;
}

static void settle_end(elem_tracker *tracker, uint64_t end_case, const imp_links *links)
{
    static const finding_class class = {0};
    size_t count = MIN(links->count, MOST_LINKED);
    size_t size = sizeof(bag_end) + count * sizeof(uint32_t);
    bag_end *end = finding_new(tracker, &class, size, &tracker->pass.packet);

    for (; end->count < count; end->count++)
        end->transactions[end->count] = links->items[end->count].index;
    tracker_settle(end_case, &end->finding, size, false);
}

static void yield_data(bag_stream *stream, const imp_unit *unit, elem_octets segment)
{
    elem_tracker *tracker = stream->base.tracker;
    size_t copied = unit->in_piece ? 0 : unit->data.size;
    bag_finding *bag = finding_new(tracker, unit->kind == UNIT_BAG ? &bag_class : &padding_class,
                                   sizeof *bag + copied, &tracker->pass.packet);

    bag->setting =
        (imp_setting){.offset = unit->offset, .skipped = unit->skipped, .orphan = unit->orphan};
    if (unit->kind == UNIT_BAG) {
        bag->setting.number = ++stream->bags;
        bag->setting.index = g_new(imp_bag, 1);
        imp_bag_index_framed(bag->setting.index, tracker->decoder, unit->data, unit->offset,
                             &stream->framer.regular);
        bag->setting.links = transactions_enter(tracker, bag->setting.index);
    }
    bag->copied = copied;
    memcpy(bag->copy, unit->data.data, copied);
    bag->part.out = tracker->decoder;
    if (unit->in_piece)
        bag->part.at = span_of(segment, unit->data);
    if (stream->end_case != 0 && tracker->mode == HINDSIGHT_GATHER)
        settle_end(tracker, stream->end_case, &bag->setting.links);
    tracker_yield(&bag->part.finding, false);
}

static void yield_units(bag_stream *stream, elem_octets segment, bool last)
{
    elem_tracker *tracker = stream->base.tracker;
    imp_unit unit;

    for (; framer_next(&stream->framer, last, &unit); stream->end_case = 0) {
        switch (unit.kind) {
        case UNIT_BAG:
        case UNIT_PADDING:
            yield_data(stream, &unit, segment);
            break;
        case UNIT_TOO_LARGE:
            tracker_notice(tracker, &imp_protocol, &imp_limit, unit.offset, "bag %u exceeds %s",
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

static void yield_segment(bag_stream *stream, elem_octets segment)
{
    elem_tracker *tracker = stream->base.tracker;
    size_t size = MIN(stream->framer.window.size, segment.size);

    if (size == 0 || stream->base.latest.frame == 0)
        return;
    if (stream->end_case == 0)
        stream->end_case = tracker_open_case(tracker);

    segment_finding *found =
        finding_new(tracker, &segment_class, sizeof *found, &stream->base.latest);

    found->part.out = tracker->decoder;
    found->part.at = (span){segment.size - size, size};
    found->offset = stream->framer.offset + stream->framer.window.size - size;
    found->end_case = stream->end_case;
    tracker_yield(&found->part.finding, false);
}

static void feed(elem_stream *stream, elem_octets segment, size_t seen, bool complete)
{
    bag_stream *self = (bag_stream *)stream;

    framer_push(&self->framer, octets_from(segment, seen));
    yield_units(self, segment, false);
    if (complete)
        yield_segment(self, segment);
}

static void flush(elem_stream *stream)
{
    yield_units((bag_stream *)stream, octets_of(NULL, 0), true);
}

static void lose(elem_stream *stream, size_t lost, const char *cause)
{
    bag_stream *self = (bag_stream *)stream;

    flush(stream);
    tracker_notice(stream->tracker, &imp_protocol, &imp_gap, self->framer.offset,
                   "%zu octets of the stream are missing, %s; searching for the next bag", lost,
                   cause);
    framer_lose(&self->framer, lost);
    self->end_case = 0;
}

static void drop(elem_stream *stream)
{
    bag_stream *self = (bag_stream *)stream;
    char what[96];

    g_snprintf(what, sizeof what, "%zu octets of an unfinished bag, last seen in frame %u",
               self->framer.window.size, stream->latest.frame);
    tracker_notice_dropped(stream->tracker, &imp_limit, what);
    framer_lose(&self->framer, 0);
    self->end_case = 0;
}

static size_t footprint(const elem_stream *stream)
{
    const imp_framer *framer = &((const bag_stream *)stream)->framer;

    return framer->window.size > 0 ? framer_footprint(framer) : 0;
}

static void clear(elem_stream *stream)
{
    framer_clear(&((bag_stream *)stream)->framer);
}

elem_stream *imp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start)
{
    static const stream_class class = {feed, lose, flush, drop, footprint, clear};
    bag_stream *self = stream_new(tracker, &class, sizeof *self, sequence);

    framer_init(&self->framer, tracker->decoder, at_start);
    return &self->base;
}
