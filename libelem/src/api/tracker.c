/* The life of a tracker. */
#include "track/tracker.h"

#include "content/mail_file.h"
#include "imp/stream.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "news/nntp.h"

static void free_verdict(gpointer verdict)
{
    elem_finding_free(verdict);
}

static void free_state(gpointer data)
{
    const protocol_state *state = data;

    if (state->class->clear != NULL)
        state->class->clear(state->data);
    g_free(state->data);
}

elem_tracker *elem_tracker_new(elem_decoder *decoder, elem_handler *handler, void *context)
{
    elem_tracker *tracker = g_new(elem_tracker, 1);
    uint64_t share = tracker_share(decoder);

    *tracker = (elem_tracker){
        .decoder = decoder,
        .handler = handler,
        .context = context,
        .state.limit = decoder->limits[ELEM_OPTION_MAX_STATE] - 2 * share -
                       tracker_archive_room(decoder) - 2 * tracker_spare(decoder),
        .past.room = tracker_archive_room(decoder),
        .protocols = g_array_new(FALSE, FALSE, sizeof(protocol_state)),
        .hindsight_room = share,
        .verdicts = g_ptr_array_new_with_free_func(free_verdict),
        .shelved = g_array_new(FALSE, TRUE, sizeof(uint64_t)),
    };
    g_array_set_clear_func(tracker->protocols, free_state);
    return tracker;
}

void elem_tracker_keep_hindsight(elem_tracker *tracker)
{
    tracker->mode = HINDSIGHT_GATHER;
}

void elem_tracker_finish(elem_tracker *tracker)
{
    /* The streams go first, since their last bags may answer requests. */
    for (GList *link = tracker->streams.head; link != NULL; link = link->next)
        stream_flush(link->data);
    for (guint i = 0; i < tracker->protocols->len; i++) {
        protocol_state state = g_array_index(tracker->protocols, protocol_state, i);

        if (state.class->finish != NULL)
            state.class->finish(state.data);
    }
    budget_drain(&tracker->state);
    archive_clear(&tracker->past);
    tracker_yield_postponed(tracker);
}

void elem_tracker_rewind(elem_tracker *tracker)
{
    /* What is unfinished points into the protocols' state, which is about to go. */
    elem_tracker_finish(tracker);
    while (tracker->streams.head != NULL)
        elem_stream_close(tracker->streams.head->data);
    g_array_set_size(tracker->protocols, 0);
    tracker->pass = (tracker_pass){0};
    if (tracker->mode == HINDSIGHT_GATHER)
        tracker->mode = HINDSIGHT_REPLAY;
}

void elem_tracker_free(elem_tracker *tracker)
{
    if (tracker == NULL)
        return;
    tracker->handler = NULL;
    tracker->mode = HINDSIGHT_NONE;
    elem_tracker_rewind(tracker);
    g_array_unref(tracker->protocols);
    g_ptr_array_unref(tracker->verdicts);
    g_array_unref(tracker->shelved);
    g_free(tracker);
}

elem_stream *elem_stream_new(elem_tracker *tracker, elem_kind kind, uint32_t sequence,
                             bool at_start)
{
    switch (kind) {
    case ELEM_KIND_IMP:
        return imp_stream_new(tracker, sequence, at_start);
    case ELEM_KIND_MAIL:
        return mail_file_new(tracker, kind, &mule_limit, sequence);
    case ELEM_KIND_NEWS:
        return mail_file_new(tracker, kind, &news_limit, sequence);
    case ELEM_KIND_NNTP:
        return nntp_stream_new(tracker, sequence, at_start);
    default:
        return NULL;
    }
}
