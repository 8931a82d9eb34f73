#include "news/nntp_finding.h"

#include "base/lines.h"
#include "news/carried.h"

enum {
    LARGEST_KEPT_HEAD = 1 << 16
};

typedef struct article_finding {
    elem_finding finding;
    GString *text;
    GString *id;
    news_carrier carrier;
    bool cut;
    article_link link;
    GArray *links; /* of a batch */
} article_finding;

/* A head in the tracker's archive. */
typedef struct kept_head {
    size_t size;
    uint8_t text[];
} kept_head;

static void report_article(const elem_finding *finding, elem_octets fed)
{
    const article_finding *self = (const article_finding *)finding;
    elem_octets text = octets_of_buffer(self->text);
    showing shown = {.out = finding->tracker->decoder,
                     .source = text,
                     .article = {.text = text, .body = text},
                     .carrier = self->carrier,
                     .cut = self->cut,
                     .link = self->link};

    (void)fed;
    if (self->carrier == CARRIER_BODY)
        shown.article.values[HEADER_MESSAGE_ID] = octets_of_buffer(self->id);
    else
        shown.article = article_read(text);
    report_enter(shown.out, "Article", text, 0);
    article_show(&shown);
    report_leave(shown.out);
}

static void report_batch(const elem_finding *finding, elem_octets fed)
{
    const article_finding *self = (const article_finding *)finding;
    elem_octets text = octets_of_buffer(self->text);
    elem_decoder *out = finding->tracker->decoder;

    (void)fed;
    report_enter(out, "Batch", text, 0);
    news_show(out, text, text, CARRIER_XBATCH, self->links);
    report_leave(out);
}

static void clear(elem_finding *finding)
{
    article_finding *self = (article_finding *)finding;

    buffer_free(self->text);
    buffer_free(self->id);
    g_clear_pointer(&self->links, g_array_unref);
}

static const finding_class article_class = {.report = report_article, .clear = clear};

/* Each server has its own Path and Xref for an article. */
static uint64_t key_of_head(const elem_tracker *tracker, elem_octets id)
{
    return past_key(&article_class,
                    hash_number(hash_octets(tracker->decoder->seed, id), tracker->pass.hosts.from));
}

/* RFC 977's servers give "<0>" for any article that has no Message-ID. */
static bool can_join(nntp_block block)
{
    return block.id.size > 0 && !octets_are(block.id, "<0>");
}

static void keep_head(elem_tracker *tracker, nntp_block block)
{
    /* Some servers end a head with the empty line, and that goes. */
    elem_octets text = block.text;

    while (text.size >= 4 && octets_are(octets_from(text, text.size - 4), "\r\n\r\n"))
        text.size -= 2;

    kept_head *head =
        archive_add(&tracker->past, key_of_head(tracker, block.id), sizeof *head + text.size);

    head->size = text.size;
    memcpy(head->text, text.data, text.size);
}

bool nntp_yield(elem_tracker *tracker, nntp_block block)
{
    article_finding *found =
        finding_new(tracker, &article_class, sizeof *found, &tracker->pass.packet);
    const kept_head *head = block.carrier == CARRIER_BODY && can_join(block)
                                ? archive_find(&tracker->past, key_of_head(tracker, block.id))
                                : NULL;

    found->text = buffer_of(head != NULL ? octets_of(head->text, head->size) : NO_OCTETS);
    append_octets(append_string(found->text, head != NULL ? "\r\n" : ""), block.text);
    found->carrier = head != NULL ? CARRIER_JOINED : block.carrier;
    found->cut = block.cut;
    if (found->carrier == CARRIER_BODY) {
        found->id = buffer_of(block.id);
    } else if (found->carrier == CARRIER_HEAD) {
        if (!block.cut && can_join(block) && block.text.size <= LARGEST_KEPT_HEAD)
            keep_head(tracker, block);
    } else if (!block.cut) {
        /* Only now, since the whole often follows a part, and is no duplicate of it. */
        article entered = article_read(octets_of_buffer(found->text));

        found->link = history_track(tracker, &entered);
    }
    tracker_yield(&found->finding, false);
    return block.carrier == CARRIER_BODY && head == NULL && !block.cut && can_join(block);
}

/* The beginning of a plain batch, up to the end of the last article that is known to be whole. */
static elem_octets whole_entries(elem_octets batch)
{
    batch_splitter splitter = {0};
    batch_entry entry;
    size_t end = 0;

    while (batch.size > 0 && batch.data[batch.size - 1] != '\n')
        batch.size--;
    while (batch.size > 0 && batch_next(&splitter, batch, 0, SUPPLY_ALL, &entry)) {
        if (span_end(entry.whole) < batch.size || entry.sound)
            end = span_end(entry.whole);
    }
    batch_clear(&splitter);
    return octets_of(batch.data, end);
}

void nntp_yield_batch(elem_tracker *tracker, elem_octets batch, bool cut)
{
    static const finding_class class = {.report = report_batch, .clear = clear};

    if (cut)
        batch = octets_are(batch_scheme(batch), "rnews") ? whole_entries(batch) : NO_OCTETS;
    if (batch.size == 0)
        return;

    article_finding *found = finding_new(tracker, &class, sizeof *found, &tracker->pass.packet);

    found->text = buffer_of(batch);
    found->links = news_enter(tracker, batch, CARRIER_XBATCH);
    tracker_yield(&found->finding, false);
}
