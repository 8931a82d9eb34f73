/* Mutators of formats made of lines: the MULE envelope, and headers. */
#include "base/lines.h"
#include "impfuzz/mutate/mutator.h"
#include "lib/capture/feed.h"
#include "mail/fields.h"
#include "mule/fields.h"
#include "news/fields.h"

static bool vary(change *c, span at)
{
    return change_take(c, at, vary_text(c->dice, change_octets(c, at), FUZZ_MAX_SIZE));
}

static bool vary_field(change *c)
{
    const node *target = change_pick(c, node_is_string, NULL);

    return target != NULL && vary(c, target->at);
}

static bool is_envelope_line(const node *candidate, elem_octets data, const void *unused)
{
    (void)data;
    (void)unused;
    return candidate->field == &mule_sender || candidate->field == &mule_recipient;
}

static bool add_parameter(change *c)
{
    static const char *const parameters[] = {"SIZE=1",
                                             "SIZE=18446744073709551615",
                                             "SIZE=99999",
                                             "BODY=7BIT",
                                             "BODY=BINARY",
                                             "BODY=8BITMIME",
                                             "RET=FULL",
                                             "ENVID=a+2Bb",
                                             "MT-PRIORITY=9",
                                             "MT-PRIORITY=-9",
                                             "BY=-1;N",
                                             "BY=999999999;RT",
                                             "AUTH=<>",
                                             "SUBMITTER=a@b",
                                             "NOTIFY=NEVER",
                                             "NOTIFY=DELAY,FAILURE",
                                             "ORCPT=x400;+2FS=a",
                                             "RRVS=1970-01-01T00:00:60.5+23:59;R",
                                             "RRVS=9999-12-31t23:59:59z",
                                             "SMTPUTF8",
                                             "TRANSID=<1@a>",
                                             "CONNEG",
                                             "X-NEW=1"};
    const node *line = change_pick(c, is_envelope_line, NULL);
    elem_octets parameter = octets_of_string(RNG_PICK(c->dice, parameters));

    if (line == NULL)
        return false;

    GString *with =
        rng_one_in(c->dice, 2) ? buffer_of(parameter) : vary_text(c->dice, parameter, 2000);

    return change_take(c, (span){span_end(line->at), 0}, g_string_prepend_c(with, ' '));
}

static bool change_path(change *c)
{
    static const char *const paths[] = {"",
                                        "Postmaster",
                                        "\"a\\\" >\"@b",
                                        "@a,@[1]:c@d",
                                        "a@[IPv6:::1]",
                                        "a.b@c-d.e",
                                        "\xc3\xa9@\xc3\xa9",
                                        "@a",
                                        "@a:",
                                        "\"",
                                        "a@["};
    const node *path =
        change_pick(c, node_has_field, rng_one_in(c->dice, 2) ? &mule_from : &mule_rcpt);

    return path != NULL && change_replace(c, path->at, octets_of_string(RNG_PICK(c->dice, paths)));
}

/* A line with its end. */
static span pick_line(rng *dice, elem_octets text, span within)
{
    span picked = {within.offset, 0};

    for (size_t offset = within.offset, n = 1; offset < span_end(within); n++) {
        size_t next = text_line_at(text, offset).next;

        picked = rng_one_in(dice, n) ? span_between(offset, next) : picked;
        offset = next;
    }
    return picked;
}

static bool change_line_within(change *c, span within)
{
    elem_octets text = octets_of_buffer(c->data);
    span line = pick_line(c->dice, text, within);
    span content = text_line_at(text, line.offset).content;
    GString *with = g_string_new(NULL);

    switch (rng_below(c->dice, 6)) {
    case 0:
        return change_take(c, line, with);
    case 1:
        for (size_t n = rng_one_in(c->dice, 2) ? 2 : 300; n > 0 && with->len < FUZZ_MAX_SIZE / 16;
             n--)
            append_octets(with, octets_at(text, line));
        return change_take(c, line, with);
    case 2:
        append_octets(with,
                      octets_at(c->donor, pick_line(c->dice, c->donor, (span){0, c->donor.size})));
        return change_take(c, (span){line.offset, 0}, with);
    case 3:
        g_string_append(with, rng_one_in(c->dice, 2) ? "\n" : "\r\n\t");
        return change_take(c, span_between(span_end(content), span_end(line)), with);
    case 4:
        return change_take(
            c, span_between(line.offset + rng_below(c->dice, line.length), text.size), with);
    default:
        buffer_free(with);
        return vary(c, content);
    }
}

static bool change_envelope_line(change *c)
{
    const node *mail = change_pick(c, node_has_field, &mail_protocol);

    return change_line_within(c, (span){0, mail != NULL ? mail->at.offset : c->data->len});
}

static bool is_mail_or_article(const node *candidate, elem_octets data, const void *unused)
{
    (void)data;
    (void)unused;
    return candidate->field == &mail_protocol || candidate->field == &news_protocol;
}

static bool change_batch_count(change *c)
{
    const node *count = change_pick(c, node_has_field, &news_count);

    return count != NULL && vary(c, count->at);
}

static bool change_mail_line(change *c)
{
    const node *mail = change_pick(c, is_mail_or_article, NULL);

    return mail != NULL && change_line_within(c, mail->at);
}

const mutator text_mutators[] = {
    {"text-field", LAYER_TEXT, true, vary_field,
     "Makes any decoded string hostile, empty or very long"},
    {"envelope-parameter", LAYER_TEXT, true, add_parameter,
     "Adds an ESMTP parameter, sound or not"},
    {"envelope-path", LAYER_TEXT, true, change_path, "Gives a path a rare or a broken form"},
    {"envelope-line", LAYER_TEXT, true, change_envelope_line,
     "Drops, repeats, cuts or changes an envelope line"},
    {"header-line", LAYER_TEXT, true, change_mail_line,
     "Drops, repeats, folds or changes a line of the mail or article"},
    {"batch-count", LAYER_TEXT, false, change_batch_count,
     "Makes the count of a batch's article wrong"},
    {0},
};
