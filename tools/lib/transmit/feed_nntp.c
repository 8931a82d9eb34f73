#include "lib/transmit/feed_nntp.h"

#include "base/lines.h"
#include "news/article.h"
#include "news/fields.h"
#include "news/nntp.h"

static void say(transmitter *link, tcp_side side, const char *words, elem_octets id)
{
    GString *line = g_string_new(words);

    append_octets(g_string_append(line, id.size > 0 ? " " : ""), id);
    connection_send(link, side, octets_of_buffer(g_string_append(line, "\r\n")));
    buffer_free(line);
}

static void transmit_article(transmitter *link, elem_octets text)
{
    elem_octets id = article_read(text).values[HEADER_MESSAGE_ID];
    GString *block = g_string_new(NULL);

    if (!link->connected) {
        connection_open(link, NNTP_PORT);
        say(link, SIDE_SERVER, "200 news.example ready", NO_OCTETS);
    }
    if (message_id_fault(id) != NULL)
        id = octets_of_string("<unnamed@news.invalid>");
    say(link, SIDE_CLIENT, "IHAVE", id);
    say(link, SIDE_SERVER, "335 Send it", NO_OCTETS);
    text_append_dotted(block, text);
    connection_send(link, SIDE_CLIENT, octets_of_buffer(block));
    say(link, SIDE_SERVER, "235 Article transferred", NO_OCTETS);
    buffer_free(block);
}

static void on_article(const elem_event *event, void *link)
{
    if (event->field == &news_content)
        transmit_article(link, event->value.octets);
}

void transmit_news(transmitter *link, elem_octets news)
{
    elem_decoder *decoder = elem_decoder_new(on_article, link);

    elem_decoder_select(decoder, NULL, false);
    elem_decoder_select(decoder, &news_content, true);
    elem_decode(decoder, ELEM_KIND_NEWS, news.data, news.size);
    elem_decoder_free(decoder);
}
