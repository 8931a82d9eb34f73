#include "news/nntp_evidence.h"

#include "base/lines.h"

enum {
    /* Beside its Message-ID. No article's headers fit in so few, so no body can have begun. */
    LONGEST_ANNOUNCEMENT = 80
};

bool nntp_may_begin_unannounced(const nntp_stream *self, elem_octets line)
{
    const nntp_search *search = &self->search;

    /* The first line may be the end of the announcement. */
    if (search->lines > 1 || !nntp_is_header(line))
        return false;
    if (search->step == AFTER_START)
        return nntp_connection_of(&self->base).begins_with_offer ||
               (search->lines == 0 && octets_begin(line, "Path:"));
    return search->step == AFTER_HOLE && search->gap > 0 && search->gap <= LONGEST_LINE;
}

static bool has_headers_up_to(const article *found, article_header last)
{
    for (article_header which = 0; which <= last; which++) {
        if (!article_has(found, which))
            return false;
    }
    return true;
}

/* Servers put Path first. A command has no free text, so its size shows that no more is missing. */
static bool is_whole_article(const nntp_stream *self, const article *found)
{
    size_t gap = self->search.gap;
    size_t id = found->values[HEADER_MESSAGE_ID].size;
    bool has_body = found->body.size > 0 && !found->lacks_empty_line;
    bool is_relayed = has_body && has_headers_up_to(found, HEADER_PATH);
    bool is_posted = has_body && has_headers_up_to(found, HEADER_SUBJECT);
    bool begins_with_path = octets_begin(found->text, "Path:");

    /* An article in a batch has LF alone, and a dot may stand in its midst. */
    if (text_line_at(found->text, 0).bare_lf)
        return false;
    if (self->search.step == AFTER_START)
        return nntp_connection_of(&self->base).begins_with_post ? is_posted : is_relayed;
    if (self->speaker != SPEAKER_SERVER &&
        ((is_posted && gap == strlen("POST\r\n")) ||
         (is_relayed && (gap == strlen("IHAVE \r\n") + id || gap == strlen("TAKETHIS \r\n") + id))))
        return true;
    return self->speaker != SPEAKER_CLIENT && is_relayed && begins_with_path &&
           gap <= LONGEST_ANNOUNCEMENT + id;
}

bool nntp_is_credible(const nntp_stream *self, nntp_block block)
{
    if (block.carrier == CARRIER_BODY)
        return true;

    article found = article_read(block.text);

    if (block.carrier == CARRIER_NNTP)
        return is_whole_article(self, &found);
    if (block.id.size > 0 && article_has(&found, HEADER_MESSAGE_ID))
        return octets_equal(block.id, found.values[HEADER_MESSAGE_ID]);
    return has_headers_up_to(&found, HEADER_SUBJECT);
}

bool nntp_has_all_requests(const nntp_stream *self)
{
    nntp_connection known = nntp_connection_of(&self->base);

    return self->has_early_requests && known.has_requests && known.holes == self->holes;
}

bool nntp_is_unasked(const nntp_stream *self)
{
    bool is_reply = self->carrier == CARRIER_ARTICLE || self->carrier == CARRIER_HEAD ||
                    self->carrier == CARRIER_BODY;

    return is_reply && !self->was_asked_for && nntp_has_all_requests(self);
}
