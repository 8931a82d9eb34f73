#include "news/carried.h"

#include "base/lines.h"
#include "codec/lzw.h"
#include "mail/mail.h"
#include "news/fields.h"
#include "news/sys.h"

#define GZIP_MAGIC "\x1f\x8b"

/* One walk over the articles, either to enter them or to show them. */
typedef struct walk {
    elem_tracker *tracker; /* to enter them */
    GArray *entered;
    elem_decoder *out; /* to show them */
    const GArray *links;
    news_history *own_history;
    guint count;
    uint64_t max_size;
} walk;

static bool is_scheme(elem_octets text, const char *scheme)
{
    return octets_are(batch_scheme(text), scheme);
}

bool news_is_compressed(elem_octets text)
{
    return is_scheme(text, "cunbatch") || is_scheme(text, "gunbatch");
}

bool news_detect(elem_octets text)
{
    elem_octets scheme = batch_scheme(text);
    size_t suffix = scheme.size - MIN(scheme.size, strlen("unbatch"));

    return octets_are(scheme, "rnews") || octets_are(octets_from(scheme, suffix), "unbatch") ||
           article_detect(text);
}

static void visit(walk *w, elem_octets source, elem_octets text, news_carrier carrier,
                  const batch_entry *entry)
{
    showing shown = {.out = w->out,
                     .source = source,
                     .article = article_read(mail_without_preamble(text)),
                     .carrier = carrier,
                     .entry = entry};

    if (w->tracker != NULL) {
        shown.link = history_track(w->tracker, &shown.article);
        if (w->entered == NULL)
            w->entered = g_array_sized_new(FALSE, FALSE, sizeof(article_link), 1);
        g_array_append_val(w->entered, shown.link);
        return;
    }
    if (w->links != NULL && w->count < w->links->len) {
        shown.link = g_array_index(w->links, article_link, w->count++);
    } else {
        w->own_history = w->own_history != NULL ? w->own_history : history_new(w->out);
        shown.link = history_enter(w->own_history, &shown.article, 0);
    }
    article_show(&shown);
}

static void walk_plain(walk *w, elem_octets source, elem_octets text, news_carrier carrier)
{
    elem_octets scheme = batch_scheme(text);
    batch_splitter splitter = {0};
    batch_entry entry;

    if (scheme.size == 0) {
        visit(w, source, text, carrier, NULL);
    } else if (octets_are(scheme, "rnews")) {
        while (batch_next(&splitter, text, 0, SUPPLY_ALL, &entry)) {
            entry.count_at.offset += span_of(source, text).offset;
            visit(w, source, octets_at(text, entry.article),
                  carrier == CARRIER_FILE ? CARRIER_BATCH : carrier, &entry);
        }
        batch_clear(&splitter);
    } else if (w->out != NULL) {
        report_expected(w->out, &news_unknown_scheme, span_of(source, scheme), NULL,
                        "rnews, or once at the start cunbatch or gunbatch", scheme);
    }
}

/* Walks octets that stand nowhere in the source. */
static void walk_copy(walk *w, const char *name, elem_octets copy, news_carrier carrier)
{
    if (w->out != NULL)
        report_enter(w->out, name, copy, 0);
    walk_plain(w, copy, copy, carrier);
    if (w->out != NULL)
        report_leave(w->out);
}

static void report_unpacking(elem_decoder *out, span at, const inflated *batch)
{
    span end = span_between(at.offset + MIN(batch->consumed, at.length), span_end(at));

    if (batch->status == INFLATE_TOO_LARGE)
        report_limit(out, &news_limit, at, NULL, ELEM_OPTION_MAX_SIZE, "the inflated batch");
    else if (batch->status == INFLATE_SHORT)
        report_fault(out, &news_bad_compression, end, NULL,
                     "expected more compressed data, found the end");
    else if (batch->status == INFLATE_CORRUPT)
        report_fault(out, &news_bad_compression, end, NULL,
                     "expected the form of compress or gzip, found a fault: %s", batch->fault);
}

/* Either name is used with either form, so the data says which it is. */
static void walk_any(walk *w, elem_octets source, elem_octets text, news_carrier carrier)
{
    bool is_bare = lzw_detect(text) || octets_begin(text, GZIP_MAGIC);

    if (!news_is_compressed(text) && !is_bare) {
        walk_plain(w, source, text, carrier);
        return;
    }

    elem_octets packed = octets_from(text, is_bare ? 0 : text_line_at(text, 0).next);
    inflated batch = (lzw_detect(packed) ? lzw_expand : inflate_gzip)(packed, (size_t)w->max_size);

    if (batch.size > 0)
        walk_copy(w, "Inflated batch", octets_of(batch.data, batch.size),
                  carrier == CARRIER_FILE ? CARRIER_COMPRESSED : carrier);
    if (w->out != NULL)
        report_unpacking(w->out, span_of(source, packed), &batch);
    g_free(batch.data);
}

/* The lines that begin with "N", without it; or NULL if they hold no news. */
static GString *decapsulate(elem_octets body)
{
    enum {
        MAILER_LINES = 10 /* that may stand before the first of them */
    };
    size_t offset = 0;

    for (int i = 0; i < MAILER_LINES && offset < body.size && body.data[offset] != 'N'; i++)
        offset = text_line_at(body, offset).next;

    elem_octets second = octets_from(body, text_line_at(body, offset).next);

    if (second.size == 0 || body.data[offset] != 'N' || second.data[0] != 'N')
        return NULL;

    GString *news = g_string_new(NULL);

    for (size_t next; offset < body.size; offset = next) {
        next = text_line_at(body, offset).next;
        if (body.data[offset] == 'N')
            append_octets(news, octets_at(body, span_between(offset + 1, next)));
    }
    if (news_detect(octets_of_buffer(news)))
        return news;
    buffer_free(news);
    return NULL;
}

static void walk_mail(walk *w, elem_octets source, elem_octets mail)
{
    if (article_detect(mail)) {
        visit(w, source, mail, CARRIER_MAIL, NULL);
        return;
    }

    elem_octets body = header_body(mail);
    GString *news = decapsulate(body);

    if (news != NULL)
        walk_copy(w, "Decapsulated news", octets_of_buffer(news), CARRIER_ENCAPSULATED);
    else if (is_scheme(body, "rnews") || news_is_compressed(body))
        walk_any(w, source, body, CARRIER_MAIL);
    else if (w->out != NULL && sys_detect(mail))
        sys_show(w->out, source, mail);
    buffer_free(news);
}

static void walk_carried(walk *w, elem_octets source, elem_octets text, news_carrier carrier)
{
    if (carrier == CARRIER_MAIL)
        walk_mail(w, source, text);
    else
        walk_any(w, source, text, carrier);
}

GArray *news_enter(elem_tracker *tracker, elem_octets text, news_carrier carrier)
{
    walk w = {.tracker = tracker, .max_size = tracker->decoder->limits[ELEM_OPTION_MAX_SIZE]};

    walk_carried(&w, text, text, carrier);
    return w.entered;
}

void news_show(elem_decoder *out, elem_octets source, elem_octets text, news_carrier carrier,
               const GArray *links)
{
    walk w = {.out = out, .links = links, .max_size = out->limits[ELEM_OPTION_MAX_SIZE]};

    walk_carried(&w, source, text, carrier);
    g_clear_pointer(&w.own_history, history_free);
}

bool news_is_in_mail(elem_octets mail)
{
    GString *news = decapsulate(header_body(mail));
    bool found = news != NULL || sys_detect(mail);

    buffer_free(news);
    return found;
}
